//! The example sentences by which a package is found.

use jarvis_types::text;
use toml::{Table, Value};

use super::Package;

impl Package {
    /// Every `examples` list of its sentence files, interleaved so that a few from the front show
    /// each of its commands.
    pub fn examples(&self) -> Vec<String> {
        let files: Vec<Table> =
            self.sentences().filter_map(|(_, bytes)| text::from_toml(bytes).ok()).collect();
        let mut lists = Vec::new();
        files.iter().for_each(|file| collect(file, &mut lists));
        let longest = lists.iter().map(|list| list.len()).max().unwrap_or(0);
        let values = (0..longest).flat_map(|at| lists.iter().filter_map(move |list| list.get(at)));
        values.filter_map(Value::as_str).map(unmarked).collect()
    }
}

/// An example may mark a value as `[words](parameter)`.
fn unmarked(mut example: &str) -> String {
    let mut plain = String::new();
    while let Some((before, rest)) = example.split_once("](") {
        plain.push_str(before);
        example = rest.split_once(')').map_or(rest, |(_, after)| after);
    }
    (plain + example).replace('[', "")
}

fn collect<'a>(table: &'a Table, lists: &mut Vec<&'a [Value]>) {
    for (key, value) in table {
        match value {
            Value::Array(list) if key == "examples" => lists.push(list),
            Value::Array(list) => {
                list.iter().filter_map(Value::as_table).for_each(|inner| collect(inner, lists));
            }
            Value::Table(inner) => collect(inner, lists),
            _ => {}
        }
    }
}
