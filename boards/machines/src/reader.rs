//! Takes checked values out of a TOML file, so that every complaint has its key.

use crate::Rate;
use std::fmt::Debug;
use std::ops::RangeInclusive;
use toml::{Table, Value};

const RATES: RangeInclusive<f64> = 0.001..=1e6;

/// Every key that was read, with its value or its default.
#[derive(Clone, Debug, Default)]
pub struct Settings(Vec<(String, String)>);

impl Settings {
    pub fn differences<'a>(&'a self, other: &'a Settings) -> impl Iterator<Item = &'a str> {
        let only_in =
            |one: &'a Settings, another: &'a Settings| one.0.iter().filter(|it| !another.0.contains(it));
        only_in(self, other).chain(only_in(other, self)).map(|(key, _)| &**key)
    }
}

pub struct Section<'a> {
    /// What comes before its keys in a message.
    prefix: String,
    unread: Table,
    known: Vec<&'static str>,
    settings: &'a mut Settings,
}

fn whole_number(value: &Value, range: &RangeInclusive<u32>) -> Option<u32> {
    let number = real_number(value).filter(|number| number.fract() == 0.0)?;
    u32::try_from(number as i64).ok().filter(|number| range.contains(number))
}

fn real_number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|integer| integer as f64))
}

fn spell(value: &Value) -> String {
    match value {
        Value::String(text) => format!("{text:?} in quotes"),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Boolean(flag) => flag.to_string(),
        Value::Array(values) => format!("[{}]", values.iter().map(spell).collect::<Vec<_>>().join(", ")),
        Value::Datetime(_) => "a date".into(),
        Value::Table(_) => "a section".into(),
    }
}

impl<'a> Section<'a> {
    pub fn of_file(text: &str, settings: &'a mut Settings) -> Result<Self, String> {
        let unread = text.parse().map_err(|error: toml::de::Error| {
            let start = error.span().map_or(0, |span| span.start);
            let number = text.bytes().take(start).filter(|&byte| byte == b'\n').count();
            let line: String = text.lines().nth(number).unwrap_or_default().trim().chars().take(80).collect();
            format!("line {}, {line:?}: {}", number + 1, error.message())
        })?;
        Ok(Self { prefix: String::new(), unread, known: Vec::new(), settings })
    }

    fn child(&mut self, prefix: String, unread: Table) -> Section<'_> {
        Section { prefix, unread, known: Vec::new(), settings: self.settings }
    }

    /// The value of `key` if it is there, which must be what `expected` says and `convert` accepts.
    fn take<T>(
        &mut self,
        key: &'static str,
        expected: &str,
        convert: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<Option<T>, String> {
        self.known.push(key);
        let wrong = |value: &Value| format!("{}{key} must be {expected}, not {}", self.prefix, spell(value));
        self.unread.remove(key).map(|value| convert(&value).ok_or_else(|| wrong(&value))).transpose()
    }

    fn note<T: Debug>(&mut self, key: &str, value: T) -> T {
        self.settings.0.push((format!("{}{key}", self.prefix), format!("{value:?}")));
        value
    }

    fn take_number(&mut self, key: &'static str, range: RangeInclusive<u32>) -> Result<Option<u32>, String> {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        self.take(key, &expected, |value| whole_number(value, &range))
    }

    pub fn optional_number(
        &mut self,
        key: &'static str,
        range: RangeInclusive<u32>,
    ) -> Result<Option<u32>, String> {
        self.take_number(key, range).map(|number| self.note(key, number))
    }

    pub fn number(
        &mut self,
        key: &'static str,
        range: RangeInclusive<u32>,
        default: u32,
    ) -> Result<u32, String> {
        self.take_number(key, range).map(|number| self.note(key, number.unwrap_or(default)))
    }

    pub fn triple(
        &mut self,
        key: &'static str,
        range: RangeInclusive<u32>,
        default: [u32; 3],
    ) -> Result<[u32; 3], String> {
        let expected =
            format!("three whole numbers from {} to {}, such as {default:?}", range.start(), range.end());
        let numbers = self.take(key, &expected, |value| {
            let numbers: Option<Vec<_>> =
                value.as_array()?.iter().map(|it| whole_number(it, &range)).collect();
            numbers?.try_into().ok()
        })?;
        Ok(self.note(key, numbers.unwrap_or(default)))
    }

    pub fn rate(&mut self, key: &'static str, default: f64) -> Result<Rate, String> {
        let expected = format!("a number from {} to {}, or inf for no limit", RATES.start(), RATES.end());
        let is_valid = |rate: &f64| RATES.contains(rate) || *rate == f64::INFINITY;
        let bytes =
            self.take(key, &expected, |value| real_number(value).filter(is_valid))?.unwrap_or(default);
        let units = bytes.is_finite().then(|| (bytes * f64::from(Rate::UNITS_PER_BYTE)).round() as u32);
        Ok(self.note(key, Rate(units.and_then(std::num::NonZeroU32::new))))
    }

    pub fn flag(&mut self, key: &'static str, default: bool) -> Result<bool, String> {
        self.take(key, "true or false", Value::as_bool).map(|flag| self.note(key, flag.unwrap_or(default)))
    }

    /// The places among `names` of those that a list has, which are at least one.
    pub fn choices(&mut self, key: &'static str, names: &[&str]) -> Result<Vec<usize>, String> {
        let expected = format!("a list with some of {names:?}");
        let place = |value: &Value| names.iter().position(|&name| value.as_str() == Some(name));
        let places = self.take(key, &expected, |value| {
            value.as_array().filter(|list| !list.is_empty())?.iter().map(place).collect()
        })?;
        let places = places.ok_or_else(|| format!("{}{key} is missing; give {expected}", self.prefix))?;
        Ok(self.note(key, places))
    }

    pub fn section(&mut self, key: &'static str) -> Result<Section<'_>, String> {
        let table = self.take(key, &format!("a section, [{key}]"), |value| value.as_table().cloned())?;
        Ok(self.child(format!("{key}."), table.unwrap_or_default()))
    }

    /// Reads each of the sections headed `[[key]]`.
    pub fn list<T>(
        &mut self,
        key: &'static str,
        most: usize,
        read: impl Fn(Section) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let tables = self.take(key, &format!("at most {most} sections, each headed [[{key}]]"), |value| {
            let list = value.as_array().filter(|list| list.len() <= most)?;
            list.iter().map(|item| item.as_table().cloned()).collect::<Option<Vec<_>>>()
        })?;
        let numbered = (1..).zip(tables.unwrap_or_default());
        numbered.map(|(number, table)| read(self.child(format!("{key}[{number}]."), table))).collect()
    }

    /// Refuses any key that was not asked for. Returns what comes before its keys in a message.
    pub fn finish(self) -> Result<String, String> {
        match self.unread.keys().next() {
            Some(key) => Err(format!(
                "{}{} is not a key; those that can stand there are {}",
                self.prefix,
                key.escape_debug(),
                self.known.join(", ")
            )),
            None => Ok(self.prefix),
        }
    }
}
