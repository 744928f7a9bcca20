//! A common mistake in a TOML or JSON file is named in the error, or corrected if it is
//! unambiguous.

use aerocell_input::{Place, Text, tidy_name};

fn text(content: &str) -> Text {
    Text::new(Place::new("file"), content)
}

#[test]
fn toml_errors_name_the_mistake() {
    for (line, expected) in [
        ("alpha = 0,5", "decimal point"),
        ("runs = 1,000", "thousands"),
        ("runs = 1 000", "space between"),
        ("radius_m = [22,5, 47,5]", "decimal commas"),
        ("cells = 3, 6, 9", "no brackets"),
        ("alpha\u{a0}= 0,5", "decimal point"),
        ("My first study", "title"),
        ("runs: 3", "`:` stands for `=`"),
        ("runs = 3 // few", "start comments with #"),
        ("runs =", "value is missing"),
        ("total_w = 46 dBm", "in W: 39.811"),
        ("radio.carrier_ghz = 3500MHz # n78", "in GHz: 3.5"),
        ("bandwidth_hz = [5 MHz, 10 MHz]", "in Hz: 5000000"),
        ("mutation = 3%", "0.03"),
        ("aerial = umi-av", "write \"umi-av\""),
        ("solvers = [\"joint\", ga-h]", "write \"ga-h\""),
        ("shadowing = True", "write true"),
        ("alpha = .5", "digit on each side"),
        ("network = \"C:\\Users\\city.json\"", "backslash"),
        ("seed = 2", "duplicate"),
    ] {
        let error = text(&format!("seed = 1\n{line}\n")).toml().expect_err(line).to_string();
        assert!(error.contains("line 2") && error.contains(expected), "{error}");
    }
    for line in ["cells = [3,6,9,12]", "cells = [3, 6, 9, 12]", "heights = [[30,60], [60,90]]"] {
        assert!(text(line).toml().is_ok(), "{line}");
    }
}

#[test]
fn json_errors_name_the_mistake() {
    for (json, expected) in [
        ("{\"alpha\": 0,5}", "decimal point"),
        ("{\"alpha\": 0,5, \"floor\": 1}", "decimal point"),
        ("{\"total_w\": 46 dBm}", "in W: 39.811"),
        ("{\"ground\": uma}", "write \"uma\""),
        ("{\"shadowing\": True}", "write true"),
        ("{\"position\": [1 000, 0]}", "space between"),
        ("My network\n{}", "text before"),
        ("{\"users\": [{\"cell\": 0}, {\"ce", "cut short"),
        (&"[0,".repeat(1_500_001), "over the limit"),
    ] {
        let error = text(json).json().expect_err(expected).to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn files_that_are_not_text_are_called_what_they_are() {
    for (bytes, expected) in [
        (&b"PK\x03\x04\x14\0"[..], "workbook"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"name,lat\nQu\0ay,1", "line 2: holds a NUL"),
        (b"name,lat\nQuay,48.8\0\0", "line 2: holds a NUL"),
        (&[&[b'1'; 2000][..], &[0; 512], b",2"].concat(), "holds a NUL"),
        (b"\xff\xfea\0b", "cut short"),
    ] {
        let error = Text::decode(Place::new("file"), bytes).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn typography_is_undone_outside_quotes_and_comments() {
    for (line, expected) in [
        ("key = “dense”", "\"dense\""),
        ("key = „dense“ # it’s “so”", "\"dense\""),
        ("key = \"dense”", "\"dense\""),
        ("key = ‘a–b’", "\"a–b\""),
        ("key\u{a0}=\u{202f}\"a \\\" “b” − ３\"", "\"a \\\" “b” − ３\""),
        ("\u{200b}key = 3", "3"),
        ("key = −90", "-90"),
        ("key\u{3000}＝ ３．５", "3.5"),
        ("key = [１，２]", "a list of 2"),
    ] {
        let entries = text(&format!("seed = 1\n{line}\n")).toml().expect(line);
        let node = &entries.iter().find(|entry| entry.key == "key").expect(line).node;
        assert_eq!((node.to_string().as_str(), node.place.line()), (expected, Some(2)));
    }
    let root = text("{“name”：“a:b”, “noise_dbm”:\u{a0}–90}").json().unwrap();
    assert_eq!(root.nearest("name").text().unwrap(), "a:b");
    assert_eq!(root.nearest("noise_dbm").number().unwrap(), -90.0);
}

#[test]
fn padding_and_colours_are_no_part_of_a_name() {
    let padded = Text::decode(Place::new("file"), b"name,lat\nQuay\0\0\0,48.8\0\r\n").unwrap();
    assert_eq!(padded.content(), "name,lat\nQuay,48.8\n");
    for (written, name) in [
        (" \u{1b}[1;32mQuay\u{1b}[0m\0", Some("Quay")),
        ("Marche\u{301}\nnord", Some("Marché nord")),
        ("<b>[1m]</b>", Some("<b>[1m]</b>")),
        ("\u{a0}\t", None),
    ] {
        assert_eq!(tidy_name(written).as_deref(), name);
    }
}
