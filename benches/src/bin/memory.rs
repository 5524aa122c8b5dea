//! Counts the heap that our parsers use. Its arguments are the folders of inputs.

use std::path::PathBuf;
use std::process::ExitCode;

use dhat::{HeapStats, Profiler};
use ll1_bench::inputs::{Inputs, Text};
use ll1_bench::{Outcome, row, scaling, table};
use ours::Language;

#[global_allocator]
static ALLOCATOR: dhat::Alloc = dhat::Alloc;

fn main() -> ExitCode {
    ll1_bench::finish(run())
}

fn run() -> Outcome {
    let folders: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let inputs = Inputs::new(&folders)?;
    let files = inputs.json().iter().flat_map(|input| &input.texts);
    let rows: Vec<_> = files.map(json_row).collect::<Outcome<_>>()?;
    let header =
        ["Input", "Bytes", "Peak", "Retained", "Target", "Allocations of `validate`", "Target"];
    let method = "Bytes asked of the allocator, used or not, as multiples of the input's size.";
    table::print("Memory of a JSON tree", method, &header, &rows);

    // Every allocation takes a backtrace, and recovery makes many.
    let rows: Vec<_> = scaling::cases(10_000).iter().map(growth_row).collect();
    let header = ["Input", "A tenth, peak bytes", "All, peak bytes", "Growth", "Target"];
    table::print("Memory on ten times the input", scaling::METHOD, &header, &rows);
    Ok(())
}

fn json_row(Text { name, text }: &Text) -> Outcome<Vec<String>> {
    let (is_valid, allocations) = counted(|| (ours::json_is_valid(text), HeapStats::get()));
    if !is_valid {
        return Err(format!("{name} is not valid JSON").into());
    }
    let heap = heap_of_tree(Language::Json, text);
    let [peak, retained] =
        [heap.max_bytes, heap.curr_bytes].map(|it| it as f64 / text.len() as f64);
    Ok(row![
        name,
        text.len(),
        format!("{peak:.2}×"),
        format!("{retained:.2}×"),
        table::verdict("2× at the peak", peak <= 2.0),
        allocations.total_blocks,
        table::verdict("none", allocations.total_blocks == 0),
    ])
}

fn growth_row(case: &scaling::Case) -> Vec<String> {
    let [small, large] = case.texts.each_ref().map(|it| heap_of_tree(case.language, it).max_bytes);
    let [growth, verdict] = scaling::growth(&case.texts, small as f64, large as f64);
    row![case.name, small, large, growth, verdict]
}

/// The counts at the moment when the tree is finished and still alive.
fn heap_of_tree(language: Language, text: &str) -> HeapStats {
    let mut heap = None;
    counted(|| ours::with_tree(language, text, &mut |_| heap = Some(HeapStats::get())));
    heap.expect("there is always a tree")
}

/// Runs `work` with all counts starting at zero.
fn counted<T>(work: impl FnOnce() -> T) -> T {
    let _profiler = Profiler::builder().testing().trim_backtraces(Some(4)).build();
    work()
}
