//! A self-test's results as JUnit XML, with one suite.

use super::{Row, Verdict};
use quick_xml::Writer;
use std::io;
use std::time::Duration;

/// A check, and the element that says why it did not pass, with its type.
struct Case<'a> {
    name: &'a str,
    time: Duration,
    mishap: Option<(&'static str, Option<&'static str>)>,
    message: &'a str,
}

pub(super) fn of_rows(board: &str, rows: &[Row]) -> String {
    let cases = rows.iter().map(|row| Case {
        name: row.name,
        time: row.time,
        mishap: match row.verdict {
            Verdict::Pass => None,
            Verdict::Skip => Some(("skipped", None)),
            Verdict::Fail(part) => Some(("failure", Some(part.name()))),
        },
        message: &row.detail,
    });
    document(board, &cases.collect::<Vec<_>>())
}

/// For a test that has no results, such as one that found no board.
pub fn junit_of_an_error(message: &str) -> String {
    let case = Case {
        name: "run the test",
        time: Duration::ZERO,
        mishap: Some(("error", None)),
        message,
    };
    document("hasy selftest", &[case])
}

fn document(suite: &str, cases: &[Case]) -> String {
    let count = |element| {
        let has_it = |case: &&Case| case.mishap.is_some_and(|it| it.0 == element);
        cases.iter().filter(has_it).count().to_string()
    };
    let totals = [
        ("name", suite.into()),
        ("tests", cases.len().to_string()),
        ("failures", count("failure")),
        ("errors", count("error")),
        ("skipped", count("skipped")),
        ("time", seconds(cases.iter().map(|case| case.time).sum())),
    ];
    let declaration = b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_vec();
    let mut xml = Writer::new_with_indent(declaration, b' ', 2);
    (xml.create_element("testsuites"))
        .write_inner_content(|xml| {
            (xml.create_element("testsuite"))
                .with_attributes(totals.iter().map(|(name, value)| (*name, value.as_str())))
                .write_inner_content(|xml| cases.iter().try_for_each(|case| case.write(xml)))
                .map(drop)
        })
        .expect("writing to memory cannot fail");
    String::from_utf8_lossy(&xml.into_inner()).into_owned() + "\n"
}

impl Case<'_> {
    fn write(&self, xml: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let case = xml.create_element("testcase").with_attributes([
            ("classname", "hasy.selftest"),
            ("name", self.name),
            ("time", &seconds(self.time)),
        ]);
        let Some((element, kind)) = self.mishap else {
            return case.write_empty().map(drop);
        };
        // A message may quote a path, and XML has no way to write most control characters.
        let is_unwritable = |it: char| it.is_control() || matches!(it, '\u{FFFE}' | '\u{FFFF}');
        let message = self.message.replace(is_unwritable, "\u{FFFD}");
        let write_mishap = |xml: &mut Writer<Vec<u8>>| {
            (xml.create_element(element))
                .with_attribute(("message", message.as_str()))
                .with_attributes(kind.map(|kind| ("type", kind)))
                .write_empty()
                .map(drop)
        };
        case.write_inner_content(write_mishap).map(drop)
    }
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}
