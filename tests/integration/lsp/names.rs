//! Completion and going to a definition.

use serde_json::json;

use super::WINCH;
use super::client::Client;
use crate::support::Folder;

#[test]
fn completion_knows_the_place_and_the_model() {
    let mut client = Client::with("");
    for (typed, offered, withheld) in [
        ("band_|", "band_brake band_block_brake", "cam"),
        ("band_brake c <\n  |", "drum wrap rotation find", "faces cam let other_pin"),
        ("band_brake c < layout differential; oth| >", "other_pin", "drum"),
        ("band_brake c < rotation | >", "forward reverse", "drum mm"),
        ("plate_clutch c < lining ca| >", "cast_iron", "cam"),
        ("band_brake c < drum 5| >", "mm in", "kg N"),
        ("band_brake c < speed 5r| >", "rpm rad/s", "rad rev"),
        ("band_brake c < find torque in |\n>", "N*m lbf*ft", "mm"),
        ("band_brake c < find torque, ti|", "tight", "torque"),
        ("band_brake c < mu lin|", "lining", "lever"),
        ("band_brake c < mu cast_iron.|", "dry_low", "drum"),
        ("let a = b.t|", "torque tight", "tan"),
        ("drum_brake d < >\nrequire d.first.|", "torque pressure", "first"),
        ("sweep b.rotation [forward, |", "reverse", "drum"),
        ("cam c < motion [rise(1mm, 90deg, cy|", "cycloidal", "drum"),
        ("model m < span: Len|", "Length", "lever"),
        ("model m < include drive; span: Length; span = |", "span torque sqrt", "drum"),
        ("model m < span: Length >\nm own < sp|", "span", "speed"),
        ("band_brake s|", "", "sqrt"),
        ("# band_|", "", "band_brake"),
    ] {
        let marked = format!("{WINCH}{typed}");
        client.change("main.brk", &marked.replace('|', ""));
        let items = client.at("completion", &marked);
        let labels: Vec<&str> = items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap()).collect();
        assert!(offered.split_whitespace().all(|word| labels.contains(&word)), "{typed}: {labels:?}");
        assert!(!withheld.split_whitespace().any(|word| labels.contains(&word)), "{typed}: {labels:?}");
    }
}

#[test]
fn a_completion_replaces_only_the_last_name_of_a_path() {
    let mut client = Client::with(&format!("{WINCH}let μ2 = b.tigh"));
    let range = json!({ "start": client.position("b.|tigh"), "end": client.position("b.tigh|") });
    assert_eq!(client.at("completion", "b.tigh|")[0]["textEdit"], json!({ "range": range, "newText": "tight" }));
}

#[test]
fn goes_to_definitions_in_the_buffer_its_imports_and_the_library() {
    let mut client = Client::new(Folder::new().with("own.brk", "model rod <\n  span: Length\n>\n"));
    client.open("main.brk", &format!("import \"own.brk\"\n{WINCH}rod r < span b.drum >\nb.rotation forward\n"));
    for (place, file, name) in [
        ("μ |lining", "main.brk", "lining = "),
        ("span |b.drum", "main.brk", "b <"),
        ("\"own|.brk", "own.brk", "model rod"),
        ("|rod r", "own.brk", "rod <"),
        ("|span", "own.brk", "span: Length"),
        ("b.|drum", "library/band_brakes.brk", "drum: Length"),
        ("|band_brake", "library/band_brakes.brk", "band_brake <"),
        ("find |torque", "library/drive.brk", "torque: Torque"),
        ("rotation |forward", ".brk", "forward | reverse"),
    ] {
        let location = client.at("definition", place);
        let (uri, start) = (location["uri"].as_str().expect(place), &location["range"]["start"]);
        assert!(uri.ends_with(file), "{place}: {uri}");
        let text = match file {
            "main.brk" => format!("\n{WINCH}"),
            _ => std::fs::read_to_string(uri.strip_prefix("file://").unwrap()).unwrap(),
        };
        let line = text.lines().nth(start["line"].as_u64().unwrap() as usize).unwrap();
        assert!(line[start["character"].as_u64().unwrap() as usize..].starts_with(name), "{place}: {line}");
    }
}
