//! Locales and charsets that only a program's arguments name.

use crate::sandbox::{Sandbox, printing};

#[test]
fn what_is_left_out_names_the_option_that_keeps_it() {
    let sandbox = Sandbox::new();
    let text = "String.format(java.util.Locale.forLanguageTag(args[0]), \"%,.1f \", 1234.5) + \"\\u0416\".getBytes(args[1])[0]";
    sandbox.write("Main.java", printing("Main", text));
    let run = |options: &[&str]| sandbox.run(&[options, &["Main.java", "de-CH", "koi8-r"]].concat());
    run(&[]).fails(1, &["UnsupportedOperationException", "link with --keep locale:de-CH"]);
    run(&["--keep=locale:de-CH"])
        .fails(1, &["UnsupportedEncodingException", "link with --keep charset:koi8-r"]);
    run(&["--keep=locale:de-CH", "--keep=charset:KOI8-R"]).prints("1’234.5 -10\n");
    assert!(run(&["--keep=charset:runes"]).error.contains("charset:runes"));
}
