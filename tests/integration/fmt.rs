//! `brk fmt`. The properties of the layout itself are tested beside the formatter.

use crate::support::{Folder, WINCH, project};

const TIDY: &str = "\
band_brake b <
  drum 500mm
  wrap 5/8 rev
  mu 0.25
  effort 2000N at 500mm
  pin 100mm
>
";

fn formatted(text: &str) -> String {
    Folder::new().pipe(&["fmt", "-"], text).exits(0).stdout
}

#[test]
fn spaces_that_carry_meaning_are_kept() {
    for (typed, tidy) in [
        ("wrap 5/8 rev", "wrap 5/8 rev"),
        ("wrap 5 /8 rev", "wrap 5 / 8 rev"),
        ("a  1/2", "a 1 / 2"),
        ("a 3N*m*2", "a 3N*m * 2"),
        ("a 1440rpm/ratio", "a 1440rpm / ratio"),
        ("a 35/min", "a 35/min"),
        ("a 35/ min", "a 35 / min"),
        ("a 500.0   J/(kg*K)", "a 500.0 J/(kg*K)"),
        ("a f( x ,y )", "a f(x, y)"),
        ("a(x+y)", "a (x + y)"),
        ("offset - 5mm", "offset -5mm"),
        ("offset -5mm=b", "offset - 5mm = b"),
        ("a=b+ -c ^ - 2", "a = b + -c^-2"),
        ("a + -1", "a + -1"),
        ("mu 0.25+-10%", "mu 0.25 +- 10%"),
        ("a [ 1,500 ]mm", "a [1, 500]mm"),
        ("a b->kN*m", "a b -> kN*m"),
        ("require 1<a<=2 else“x  y”", "require 1 < a <= 2 else “x  y”"),
        ("a,b :Length", "a, b: Length"),
    ] {
        assert_eq!(formatted(typed), format!("{tidy}\n"));
    }
}

#[test]
fn comments_and_breaks_inside_an_entry_stay_where_they_are() {
    let typed = "\n\n## Title\n\n\n\nlet a=1;let b=2\n## The cam\ncam c<\n\n motion [ # first\nrise(1mm,\n\n90deg,harmonic),\n\
                 # then\n      dwell(9deg)\n] # done\n\n\n require a>1\nelse \"no\"\n # last\n\n> # end\n\
                 row r in t <\n a 1\n b 2\n>\nrow s in t < a 1 # why\n>";
    let tidy = "\
## Title

let a = 1
let b = 2

## The cam
cam c <
  motion [                    # first
    rise(1mm,
      90deg, harmonic),
    # then
    dwell(9deg)
  ]                           # done

  require a > 1
    else \"no\"
  # last
>                             # end

row r in t < a 1; b 2 >
row s in t <
  a 1                         # why
>
";
    assert_eq!(formatted(typed), tidy);
    assert_eq!(formatted(" \n\n"), "");
}

#[test]
fn a_blocks_opener_joins_its_head() {
    assert_eq!(formatted("model m\n<\n>"), "model m <\n>\n");
}

#[test]
fn unusual_spaces_become_plain_except_in_strings_and_comments() {
    assert_eq!(formatted("import\u{a0}\"a\tb\"\t#\tc"), format!("{:29} #\tc\n", "import \"a\tb\""));
}

#[test]
fn check_names_the_untidy_files_and_writes_nothing() {
    let folder = Folder::new().with("a/tidy.brk", TIDY).with("a/b/winch.brk", WINCH).with("a/notes.txt", "x  y");
    let checked = folder.run(&["fmt", "--check", "a"]).exits(1).says("winch.brk");
    assert!(!checked.stdout.contains("tidy.brk"));
    assert_eq!(folder.read("a/b/winch.brk"), WINCH);
    folder.run(&["fmt", "a"]).exits(0).says("reformatted");
    assert_eq!((folder.read("a/b/winch.brk"), folder.read("a/notes.txt")), (TIDY.into(), "x  y".into()));
    assert_eq!(folder.run(&["fmt", "--check", "a"]).exits(0).stdout, "");
    folder.pipe(&["fmt", "--check", "-"], WINCH).exits(1);
}

#[test]
fn a_file_that_does_not_parse_is_untouched_and_the_rest_go_on() {
    let broken = "shaft  s < torque (5N*m >\n";
    let folder = Folder::new().with("a.brk", broken).with("b.brk", WINCH);
    folder.run(&["fmt", "a.brk", "missing.brk", "b.brk"]).exits(2).says("a.brk:1:").says("cannot read `missing.brk`");
    assert_eq!((folder.read("a.brk"), folder.read("b.brk")), (broken.into(), TIDY.into()));
    assert_eq!(folder.pipe(&["fmt", "-"], broken).exits(2).stdout, "");
}

#[test]
fn a_layout_that_would_change_the_meaning_is_refused() {
    // On a line of its own, the given `help` would become part of the requirement.
    let text = "shaft s < require torque > 0N*m; help \"x\" >\n";
    let folder = Folder::new().with("a.brk", text);
    folder.run(&["fmt", "a.brk"]).exits(2).says("would read differently");
    assert_eq!(folder.read("a.brk"), text);
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|latin| latin as u8).collect(),
    ];
    for (encode, end) in encodings.iter().flat_map(|encode| [(encode, "\n"), (encode, "\r\n")]) {
        let folder = Folder::new().with("a.brk", encode(&format!("let a=225°;let b=5µm{end}")));
        folder.run(&["fmt", "a.brk"]).exits(0);
        assert_eq!(std::fs::read(folder.path("a.brk")).unwrap(), encode(&format!("let a = 225°{end}let b = 5µm{end}")));
        folder.run(&["fmt", "--check", "a.brk"]).exits(0);
    }
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_whole_and_keeps_its_links_and_permissions() {
    use std::fs::{self, File, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new().with("real.brk", WINCH).with("locked.brk", WINCH);
    fs::set_permissions(folder.path("real.brk"), Permissions::from_mode(0o640)).unwrap();
    fs::set_permissions(folder.path("locked.brk"), Permissions::from_mode(0o444)).unwrap();
    symlink("real.brk", folder.path("link.brk")).unwrap();
    let opened_before = File::open(folder.path("real.brk")).unwrap();
    folder.run(&["fmt", "link.brk", "locked.brk"]).exits(2).says("read-only");
    assert_eq!(std::io::read_to_string(opened_before).unwrap(), WINCH);
    assert_eq!((folder.read("real.brk"), folder.read("locked.brk")), (TIDY.into(), WINCH.into()));
    assert!(folder.path("link.brk").is_symlink());
    assert_eq!(fs::metadata(folder.path("real.brk")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn the_examples_and_the_library_are_canonical() {
    let [examples, library] = ["examples", "src/library"].map(|folder| project(folder).display().to_string());
    let checked = Folder::new().run(&["fmt", "--check", &examples, &library]);
    assert_eq!(checked.code, 0, "run `cargo run -- fmt examples src/library`\n{}{}", checked.stdout, checked.stderr);
}
