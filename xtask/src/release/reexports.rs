//! The names that a crate's root takes from other crates, which cargo-semver-checks cannot see.
//! An interface is rustdoc's JSON.

use serde_json::Value;

struct Export {
    id: Value,
    name: String,
    is_foreign: bool,
}

fn exports(interface: &Value) -> Vec<Export> {
    let item = |id: &Value| &interface["index"][id.to_string()];
    let export = |id: &Value| {
        let (declared, import) = (item(id), &item(id)["inner"]["use"]);
        let name = declared["name"].as_str().or(import["name"].as_str())?;
        let is_hidden = declared["attrs"].to_string().contains("#[doc(hidden)]");
        (declared["visibility"] == "public" && !is_hidden).then(|| Export {
            id: id.clone(),
            name: name.to_owned(),
            is_foreign: !import.is_null() && item(&import["id"])["crate_id"] != 0,
        })
    };
    let ids = item(&interface["root"])["inner"]["module"]["items"].as_array();
    ids.into_iter().flatten().filter_map(export).collect()
}

/// The re-exports of `released` that `current` lacks.
pub fn lost(released: &Value, current: &Value) -> Vec<String> {
    let (old, new) = (exports(released), exports(current));
    let is_lost = |old: &Export| old.is_foreign && new.iter().all(|new| new.name != old.name);
    let lost = old.into_iter().filter(is_lost);
    lost.map(|export| export.name).collect()
}

/// Takes out of `released` what has moved to another crate and is re-exported, since
/// cargo-semver-checks would call it removed. Returns those names.
pub fn withdraw_moved(released: &mut Value, current: &Value) -> Vec<String> {
    let (mut moved, new) = (exports(released), exports(current));
    moved.retain(|old| {
        !old.is_foreign && new.iter().any(|new| new.is_foreign && new.name == old.name)
    });
    let root = released["root"].to_string();
    if let Some(ids) = released["index"][root]["inner"]["module"]["items"].as_array_mut() {
        ids.retain(|id| moved.iter().all(|export| export.id != *id));
    }
    moved.into_iter().map(|export| export.name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    /// A crate that exports one name for the item `id`: 2 is its own, and 3 another crate's.
    fn exporting(name: &str, id: u32) -> Value {
        json!({"root": 0, "index": {
            "0": {"inner": {"module": {"items": [1]}}},
            "1": {"visibility": "public", "inner": {"use": {"name": name, "id": id}}},
            "2": {"crate_id": 0},
        }})
    }

    #[test]
    fn a_lost_reexport_is_found() {
        let released = exporting("mesh", 3);
        assert_eq!(lost(&released, &exporting("grid", 3)), ["mesh"]);
        assert!(lost(&released, &released).is_empty());
    }

    #[test]
    fn only_what_has_moved_is_withdrawn() {
        let mut released = exporting("Observer", 2);
        for current in [exporting("Observer", 2), exporting("Watcher", 3)] {
            assert!(withdraw_moved(&mut released, &current).is_empty());
        }
        let moved = withdraw_moved(&mut released, &exporting("Observer", 3));
        assert_eq!(moved, ["Observer"]);
        assert!(exports(&released).is_empty());
    }
}
