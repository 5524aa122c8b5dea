//! All end-to-end tests in one program, which links once and keeps every core busy.

mod conflicts;
mod diagnostics;
mod docs;
mod external_lexer;
mod features;
mod generated_code;
mod generating;
mod limits;
mod oracle;
mod parse_command;
mod precedence;
mod random_grammars;
mod random_lexers;
mod reading;
mod recovery;
mod regular;
mod released;
mod report;
mod sample;
mod textbook_form;
mod transform;
mod transform_properties;
mod values;
mod views;
mod workbench;
mod workbench_laws;
