//! The races as one SVG bar chart.

use entrant::{OURS, PLAIN};

use crate::speed::{Results, rival, title};

const WIDTH: usize = 720;
const MARGIN: usize = 16;
const BAR_START: usize = 160;
const LONGEST_BAR: f64 = 460.0;
const LINE: usize = 22;

/// The chart paints its own background, as the page's theme need not be the system's.
const STYLE: &str = "text { font: 13px system-ui, sans-serif; fill: #1f2328 }
.strong { font-weight: 600 } .page { fill: #fff } .ours { fill: #0969da } .peer { fill: #8c959f }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .page { fill: #0d1117 } .ours { fill: #4493f8 } .peer { fill: #6e7681 }
}";

/// One group of bars a race against peers, each group on a scale of its own.
pub fn draw(results: &[Results]) -> String {
    let mut body = String::new();
    let mut y = MARGIN / 2;
    for race in results.iter().filter(|it| rival(it.race) != PLAIN) {
        y += LINE;
        body += &text(MARGIN, y, r#" class="strong""#, title(race.race));
        let mut lanes: Vec<_> = race.lanes.iter().map(|lane| (lane.name, lane.mean())).collect();
        lanes.sort_by(|one, other| other.1.total_cmp(&one.1));
        for &(name, speed) in &lanes {
            y += LINE;
            let length = ((speed / lanes[0].1 * LONGEST_BAR).round() as usize).max(1);
            let (class, top) = (if name == OURS { "ours" } else { "peer" }, y - 12);
            body += &text(BAR_START - 8, y, r#" text-anchor="end""#, name);
            body += &format!(
                r#"<rect class="{class}" x="{BAR_START}" y="{top}" width="{length}" height="15"/>"#
            );
            body += &text(BAR_START + length + 8, y, "", &format!("{speed:.0} MB/s"));
        }
        y += LINE / 2;
    }
    let height = y + MARGIN / 2;
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img">
<title>The speed of ll1-gen and its peers in MB/s; longer is faster</title>
<style>{STYLE}</style>
<rect class="page" width="{WIDTH}" height="{height}" rx="6"/>
{body}</svg>
"#
    )
}

fn text(x: usize, y: usize, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x}\" y=\"{y}\"{attributes}>{content}</text>\n")
}
