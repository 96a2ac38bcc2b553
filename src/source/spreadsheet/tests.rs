use super::*;

fn read(text: &str, wanted: Selector) -> Result<CsvColumn, CsvFault> {
    Sheet::of_text(text.to_owned())
        .column(wanted, &|unit| ["Nm", "deg", "N*m", "kN*m", "s", "N", "1/min"].contains(&unit))
}

fn read_column(text: &str, name: &str) -> Result<CsvColumn, CsvFault> {
    read(text, Selector::Named(name))
}

fn values(text: &str) -> Vec<f64> {
    read_column(text, "torque").unwrap_or_else(|fault| panic!("{text:?}: {fault:?}")).values
}

#[test]
fn every_layout_gives_the_same_columns() {
    for text in [
        "angle [deg],torque [N*m]\n0,-1.5\n90,1200",
        "angle (deg);torque (N*m)\n0;-1,5\n90;1.200\n",
        " ANGLE[deg]\tTor que\u{a0}[ N*m ]\n0\t\u{2212}1.5\u{a0}\n90\t1\u{202f}200\n",
        "sep=:\nangle [deg]:torque [N*m]\n0:-1.5\n90:1.2e3\n",
        "Torque\n\nangle [deg],torque [N*m]\n\n0,-1.5\n,\n90,1200\n\n",
        "Torque, measured\nTorque;500\nSpeed;1500\nangle [deg];torque [N*m];\n0;-1,5;\n90;1200\n",
        "\"angle [deg]\", \"torque [N*m]\"\n\"0\",\"-1,5\"\n\"90\", \"1200\"\n",
        "angle,torque\ndeg,N*m\n0,-1.5\n90,\"1,200\"\n",
        "n,angle,torque\n,[deg],(N*m)\n1,0,-1.5,\n2,+90,1200,\n",
        "# angle [deg],torque [N*m],note\n0,-1.5,\"cold,\nthen warm\"\n90,1200,\n",
        "angle [deg]  torque [N*m]\n  0  -1.5\n 90  0.12E+04\n",
        "Run 4 of 5\n# angle torque\n# (deg) (N*m)\nArrays\n0 -1,5\n90 1200\n",
        "angle,torque,,\nencoder,cell,,\ndeg,N*m,,\n-----,-----\n0,-1.5,,\n90,1200\n",
        "angle [deg],torque [N*m],peak\n0,-1.5,1200\n90,1200,\n",
        "note, angle [deg], torque [N*m]\n \"cold, dry\", 0, \"-1.5\"\n\"a \"\"b\"\"\", \"90\",  \"1,200.0\"\n",
        "angle [deg],torque [N*m],Comment\n0,-1.5\n90,1200,warm\n",
        "angle [deg],torque [N*m]\n# 1,2\n0,-1.5\n#45,999\n# re-zeroed, twice\n// 3,4\n90,1200\n% 5,6\n",
        "angle [deg]  torque [N*m]\n# 1 2\n0 -1.5\n# 45 999\n90 1200\n",
        "angle [deg],torque [N*m]\n0,-1.5\nLap 2\n90,1200\n-----,-----\n* cold, dry\n1) see the plan\nEnd of data\n",
        "angle, deg;torque, N*m\n0;-1,5\n90;1200\n",
        "Angle in deg\tTorque / N*m\n0\t-1,5\n90\t1200\n",
        "angle,mu,torque\ndeg,1,N*m\n0,1,-1.5\n90,1,1200\n",
        "\"Angle\"|\"deg\"|0|360|10,\"Torque\"|\"N*m\"|0|2000|25\n0,-1.5\n90,1200\n",
    ] {
        let column = |name| read_column(text, name).map(|column| (column.values, column.unit.unwrap(), column.remarks));
        assert_eq!(column("angle"), Ok((vec![0.0, 90.0], "deg".into(), vec![])), "{text}");
        assert_eq!(column("Torque"), Ok((vec![-1.5, 1200.0], "N*m".into(), vec![])), "{text}");
    }
}

#[test]
fn units_come_from_the_last_brackets() {
    let unit = |text, name| read_column(text, name).unwrap().unit;
    assert_eq!(unit("heat (J/(kg*K))\n1", "heat").unwrap(), "J/(kg*K)");
    assert_eq!(unit("torque (rear) [N*m]\n1", "torque (rear)").unwrap(), "N*m");
    assert_eq!(unit("torque [N*m],torque [lbf*ft]\n1,2", "torque [lbf*ft]").unwrap(), "lbf*ft");
    assert_eq!(unit("mu [-]\n1", "mu"), None);
    assert_eq!(unit("mu,speed\n-,1/min\n1,2", "mu"), None);
}

#[test]
fn the_file_settles_the_decimal_mark() {
    assert_eq!(values("torque\n1,500\n2,25"), [1.5, 2.25]);
    assert_eq!(values("torque\n1,500\n2.25"), [1500.0, 2.25]);
    assert_eq!(values("torque\n1.500\n0.250"), [1.5, 0.25]);
    assert_eq!(values("torque\n1.500\n1.000.000"), [1500.0, 1e6]);
    assert_eq!(values("torque\n1,500E+03\n1'234,5"), [1500.0, 1234.5]);
    assert_eq!(values("angle;torque\n0;1.500\n0,5;2"), [1500.0, 2.0]);
    assert_eq!(values("angle,torque\n0,1.500"), [1.5]);
}

#[test]
fn a_bad_cell_names_its_row_and_column() {
    for (text, line, says) in [
        ("angle;torque\n0;7\n\n\n1;1,500", 5, "could be 1500 or 1.5"),
        ("angle\ttorque\n0\t1.500", 2, "could be 1.5 or 1500"),
        ("angle,torque\n0,\"1,500\"", 2, "could be"),
        ("angle;torque;x\n0.5;1,500;0,5", 2, "could be"),
        ("torque\n1.5\n2,5", 3, "different decimal mark"),
        ("title\n\nangle,torque\n0,1\n\n1,OVER\n2,3", 6, "not a number"),
        ("angle,torque\nfailed,failed\n1,2", 2, "not a number"),
        ("angle,torque\n0,inf\n1,2", 2, "not a number"),
        ("case,torque [N*m]\nfirst,#DIV/0!\nsecond,2", 2, "not a number"),
        ("case,torque [N*m]\nfirst,>500\nsecond,2", 2, "not a number"),
        ("torque [N*m]\n-12 Nm\n2", 2, "not a number"),
        ("angle,torque [N*m]\ndeg,kN*m\n1,2", 2, "not a number"),
        ("angle,torque\n0,bad\nangle,torque\n1,2", 2, "`bad`"),
        ("angle,torque\n0,1\nangle,torque\n1,2", 3, "not a number"),
        ("angle,torque\n0,1,5\n1,2,5", 2, "3 cells but the header has 2"),
        ("angle,torque,note\n0,1,\n1,2,5,", 3, "4 cells"),
        ("torque,angle\n0,1\n2\n3,4", 3, "1 cell but"),
        ("angle,torque,note\n0,1,\"oops\n1,2,\n2,3,", 2, "quote"),
        ("angle torque time\n0 1.5 2\n1 3\n2 4", 3, "2 cells but"),
        ("Torque,TORQUE [N*m]\n0,1", 1, "both match"),
    ] {
        let fault = read_column(text, "torque").expect_err(text);
        assert_eq!(fault.line, Some(line), "{text}");
        assert!(fault.message.starts_with(&format!("row {line}")), "{fault:?}");
        assert!(fault.message.contains("`torque") && fault.message.contains(says), "{fault:?}");
    }
}

#[test]
fn only_finite_numbers_are_read() {
    for cell in ["inf", "-inf", "nan", "1e999", "5%", "5 Nm", "1 2", "1.2.3", "1,23.4", "--1", "(5)", ".", "0 500"] {
        assert_eq!(number::read(cell), None, "{cell}");
    }
}

#[test]
fn an_unknown_column_lists_the_headings() {
    let help = |text| read_column(text, "angle").unwrap_err().help;
    assert_eq!(help("Run 4\ntime,load\ns,N\n0,1.5"), "the columns are `time`, `load`");
    assert_eq!(help("turn, deg;load, N\n0,5;1,5"), "the columns are `turn, deg`, `load, N`");
    assert_eq!(help("a\u{1b}[2J\n1"), "the columns are `a [2J`");
    assert!(help("").contains("has no row of headings"));
    assert!(help("0,1\n2,3").contains("has no row of headings"));
    assert!(read_column("angle\n\n", "angle").unwrap_err().message.contains("no values"));
}

#[test]
fn a_column_is_found_by_its_number() {
    for text in [
        "0,-1.5\n90,1200",
        "0; -1,5\n90; 1200\n",
        "0\t-1.5\n90\t1200",
        "  0  -1.5\n 90  1200\n",
        "0 -1,5\n90 1200\n",
        "2026-01-05 10:00:00\n10:00:01,-1.5\n10:00:02,1200",
        "Rig;4\nangle;torque\n0;-1,5\n90;1200",
        "case,torque\nidle,-1.5\nfull,1200",
    ] {
        assert_eq!(read(text, Selector::Numbered(1)).map(|column| column.values), Ok(vec![-1.5, 1200.0]), "{text}");
    }
    assert_eq!(read("a,b\ns,N\n0,1", Selector::Numbered(1)).unwrap().unit.unwrap(), "N");
    assert!(read("err,err\n0,1", Selector::Numbered(1)).unwrap_err().message.contains("row 1"));
    assert!(read("idle,-1.5\n90,1200", Selector::Numbered(1)).unwrap_err().message.contains("may be a setting"));
    assert!(read("0,1", Selector::Numbered(2)).unwrap_err().message.contains("no column 3"));
}

#[test]
fn a_heading_may_have_several_words_and_rows() {
    assert_eq!(read_column("Crank angle  Gas torque\n0 1.5", "gas torque").unwrap().values, [1.5]);
    assert_eq!(read_column("Disc,Pad\ntemp,temp\n1,2", "pad temp").unwrap().values, [2.0]);
}

#[test]
fn a_column_may_end_before_the_others() {
    assert_eq!(values("angle,torque\n0,1\n1,\n2,\n"), [1.0]);
    assert_eq!(values("angle,torque\n0,1\n1\n2\n"), [1.0]);
    assert_eq!(values("torque,peak\n0,1\n1\n2\n"), [0.0, 1.0, 2.0]);
}

#[test]
fn a_last_row_that_was_cut_off_is_left_out_and_told() {
    for text in ["torque,angle\n10,1\n20,2\n3", "torque angle\n10 1\n20 2\n3\n"] {
        let column = read_column(text, "torque").unwrap();
        assert_eq!((column.values, column.remarks[0].1.line), (vec![10.0, 20.0], Some(4)));
    }
}

fn remarks(column: &CsvColumn) -> Vec<Remark> {
    column.remarks.iter().map(|(remark, _)| *remark).collect()
}

#[test]
fn a_gap_keeps_its_row() {
    for gap in ["", "-", "–", "--", "NaN", "n/a", "#N/A", "null"] {
        let column = read_column(&format!("angle,torque\n0,{gap}\n1,5\n2,{gap}\n3,7\n4,{gap}\n"), "torque").unwrap();
        assert_eq!(remarks(&column), [Remark::Gaps], "{gap}");
        assert_eq!((column.values, column.places, column.rows), (vec![5.0, 7.0], vec![1, 3], 5), "{gap}");
    }
}

#[test]
fn a_row_that_sums_up_the_readings_is_none() {
    for (names, last) in [
        (["1", "2", "3"], "Total,150"),
        (["1", "2", "3"], "TOTAL:,151\nAverage,50\nMax,60\nStd. dev.,10"),
        (["1", "2", "3"], ",\nTotal energy,150"),
        (["1", "2", "3"], "Summe,150"),
        (["10:00", "10:05", "10:10"], "Peak value,60"),
        (["A", "B", "C"], "Grand total,150"),
        (["A", "B", "C"], "Mean,50\nStdev,10"),
        (["A", "B", "C"], "Total of all,150"),
        (["A", "B", "C"], "max,60"),
        (["#1", "#2", "#3"], "Total,150"),
    ] {
        let text = format!("stop,torque\n{},40\n{},50\n{},60\n{last}\n", names[0], names[1], names[2]);
        for wanted in [Selector::Named("torque"), Selector::Numbered(1)] {
            let column = read(&text, wanted).expect(&text);
            assert!(remarks(&column).contains(&Remark::Summary), "{text}");
            assert_eq!((column.values, column.rows), (vec![40.0, 50.0, 60.0], 3), "{text}");
        }
    }
    assert_eq!(values("torque,stop\n40,A\n50,B\n90,Total"), [40.0, 50.0]);
    assert_eq!(values("stop,torque\nMax,50\nMin,40\n1,40\n2,50"), [40.0, 50.0]);
    assert_eq!(values("day,stop,torque\n1,1,40\n1,2,50\n,Subtotal,90\n2,3,60"), [40.0, 50.0, 60.0]);
}

#[test]
fn a_case_may_be_named_like_a_summary() {
    for rows in [
        "min,40\nnominal,50\nmax,60",
        "idle,40\ncruise,50\nTotal loss,60",
        "1,40\n2,50\nR,60",
        "mean,40\nhigh,50\npeak,60",
    ] {
        let column = read_column(&format!("case,torque\n{rows}"), "torque").unwrap();
        assert_eq!((remarks(&column), column.values), (vec![], vec![40.0, 50.0, 60.0]), "{rows}");
    }
    for last in [",90", "Yhteensä,90", "Worst,50"] {
        let column = read_column(&format!("case,torque\n1,40\n2,50\n{last}"), "torque").unwrap();
        assert_eq!((remarks(&column), column.values.len()), (vec![Remark::Doubtful], 3), "{last}");
    }
}

#[test]
fn a_lone_column_keeps_its_decimal_commas() {
    for (text, first, is_doubted) in [
        ("torque [N*m]\n12,5\n13,5", 12.5, false),
        ("Rig 4\n\ntorque\nNm\n12,5\n13,5", 12.5, false),
        ("torque, Nm\n12,5\n13,5", 12.5, false),
        ("torque [N*m]\n12,5\n-\n13,5\n* cold", 12.5, false),
        ("12,5\n13\n14,5", 12.5, false),
        ("12,5\n13,05", 12.5, false),
        ("torque\n12,5\n13,5", 12.5, true),
        ("12,5\n13,5", 12.0, true),
        ("Run 4\n12,5\n13,5", 12.0, true),
        ("sep=,\n12,5\n13,5", 12.0, false),
        ("sep=;\n12,5\n13,5", 12.5, false),
        ("time,torque\n12,5\n13,5", 12.0, false),
        ("torque [N*m]\n12,5.5\n13,5", 12.0, false),
    ] {
        let column = read(text, Selector::Sole).expect(text);
        assert_eq!((column.values[0], remarks(&column) == [Remark::Commas]), (first, is_doubted), "{text}");
    }
    assert_eq!(values("torque, Nm\n12,5\n13,5"), [12.5, 13.5]);
}

#[test]
fn the_first_reading_is_never_taken_for_a_heading() {
    for text in [
        "1,5,ok\n2,6,see 3;4\n",
        "A,5,ok\nB,6,x|4\n",
        "# rate,100\n1,5\n2,6",
        "#1,5\n#2,6",
        "1,5,\n2,6,warm\n",
        ".5,5\n-1,6",
        "1 5\n2 6",
        "1;5\n2,5;6",
    ] {
        assert_eq!(read(text, Selector::Numbered(1)).map(|column| column.values), Ok(vec![5.0, 6.0]), "{text}");
    }
    assert_eq!(read("10:00:00,-\n10:00:01,6", Selector::Numbered(1)).unwrap().places, [1]);
    assert!(read(">500\n6", Selector::Numbered(0)).unwrap_err().message.contains("`>500`"));
}

#[test]
fn labview_files_give_their_units_and_times() {
    let top = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t.\n***End_of_Header***\t\n\t\n";
    let segment = |start: &str| {
        format!(
            "Channels\t2\t\t\nY_Unit_Label\tNm\tVolts\t\nX_Dimension\tTime\tTime\t\nX0\t{start}\t{start}\t\n\
             Delta_X\t0.500000\t0.500000\t\n***End_of_Header***\t\t\t\nX_Value\tTorque\tSpeed\tComment\n"
        )
    };
    let timed = format!("{top}{}0.000\t1.500\t9\tcold, 20 C\n0.500\t2.500\t8\n1.000\t3.500\t7\n", segment("0.0E+0"));
    let untimed = format!("{top}{}\t1.500\t9\n\t2.500\t8\n\n{}\t3.500\t7\n", segment("0.0E+0"), segment("1.0E+0"));
    let commas = timed.replace("Separator\tTab", "Separator\tComma").replace('\t', ",");
    for text in [timed.replace('.', ","), commas, timed, untimed] {
        let column = |wanted| read(&text, wanted).map(|column| (column.values, column.unit.unwrap()));
        assert_eq!(column(Selector::Named("x_value")), Ok((vec![0.0, 0.5, 1.0], "s".into())), "{text}");
        assert_eq!(column(Selector::Named("torque")), Ok((vec![1.5, 2.5, 3.5], "Nm".into())), "{text}");
        assert_eq!(column(Selector::Numbered(2)), Ok((vec![9.0, 8.0, 7.0], "Volts".into())), "{text}");
    }
}

#[test]
fn an_event_may_be_named_like_a_summary() {
    assert_eq!(values("time,event,torque\n10:00,,40\n10:01,,50\n10:02,peak,50\n10:03,,30"), [40.0, 50.0, 50.0, 30.0]);
    assert_eq!(values("case,torque\nA,50\nB,40\nMax speed stop,50"), [50.0, 40.0, 50.0]);
}
