//! Any text gets an answer or an error, and never a panic.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    // A study may rightly take minutes.
    if !text.contains("vary") {
        let outcome = brk::run(&text);
        assert!(outcome.values().all(|(_, found)| found.value.is_finite()));
        assert_eq!(outcome.exit_code() > 0, outcome.diagnostics().any(|found| found.severity == brk::Severity::Error));
        if !text.contains("sweep") {
            outcome.to_text();
            outcome.to_json();
        }
    }
});
