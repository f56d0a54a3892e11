//! A locale's data is kept if the program names its language and its country, by constants or in literals.

use super::Reach;
use super::catalogue::{Entry, list};
use crate::names::text_of;
use crate::symbols::Gate;
use rookery_compiler::model::{Constant, FieldOp, Insn};
use std::collections::{BTreeMap, BTreeSet};

const LOCALE: &str = "java/util/Locale";
/// Each is the name of a family of bundles, and of its catalogue.
const FAMILIES: [&str; 7] = [
    "FormatData",
    "JavaTimeSupplementary",
    "CollationData",
    "CalendarData",
    "CurrencyNames",
    "LocaleNames",
    "TimeZoneNames",
];
const CONSTANTS: &str = "FRENCH=fr GERMAN=de ITALIAN=it JAPANESE=ja KOREAN=ko CHINESE=zh SIMPLIFIED_CHINESE=zh-CN \
    TRADITIONAL_CHINESE=zh-TW FRANCE=fr-FR GERMANY=de-DE ITALY=it-IT JAPAN=ja-JP KOREA=ko-KR CHINA=zh-CN PRC=zh-CN \
    TAIWAN=zh-TW UK=en-GB CANADA=en-CA CANADA_FRENCH=fr-CA";
/// What the first of each draws on: other codes for the language, and countries that others inherit from.
const RELATED: [&str; 10] = [
    "no nb nn NO",
    "nb no nn NO",
    "nn no nb NO",
    "iw he",
    "in id",
    "ji yi",
    "tl fil",
    "sh sr",
    "pt PT",
    "zh CN TW HK",
];

#[derive(Default)]
pub struct Locales {
    /// Languages and countries.
    codes: BTreeSet<String>,
    /// The codes in literals, by the outermost class in a jar. Those of the program's own classes are under "".
    candidates: BTreeMap<String, BTreeSet<String>>,
    /// Likewise, where locales are made from strings.
    makers: BTreeSet<String>,
    has_own_maker: bool,
}

fn is_language(code: &str) -> bool {
    (2..=3).contains(&code.len()) && code.bytes().all(|byte| byte.is_ascii_lowercase())
}

fn is_country(code: &str) -> bool {
    code.len() == 2 && code.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// Those of a code, a tag or a list of tags; none for any other text.
fn codes_in(literal: &str) -> Vec<String> {
    let tags = || literal.split([' ', ',', ';']).filter(|tag| !tag.is_empty() && !tag.starts_with("q="));
    let is_tag = |tag: &str| {
        let first = tag.split(['-', '_']).next().unwrap_or(tag);
        is_language(first) || is_country(first)
    };
    let parts = tags().flat_map(|tag| tag.split(['-', '_']).take_while(|part| part.len() > 1).enumerate());
    let codes = parts.filter_map(|(place, part)| match place {
        0 => Some(part.into()),
        _ => Some(part.to_uppercase()).filter(|code| is_country(code)),
    });
    if tags().all(is_tag) { codes.collect() } else { Vec::new() }
}

impl Locales {
    pub fn note(&mut self, class: &str, is_own: bool, insn: &Insn) {
        let scope = || if is_own { String::new() } else { class.split('$').next().unwrap_or(class).into() };
        match insn {
            Insn::Push(literal @ Constant::String(_)) => {
                let codes = text_of(literal).map(|text| codes_in(&text)).unwrap_or_default();
                if !codes.is_empty() {
                    self.candidates.entry(scope()).or_default().extend(codes);
                }
            }
            Insn::Field(FieldOp::GetStatic, field) if *field.class == *LOCALE => {
                let tag =
                    CONSTANTS.split(' ').find_map(|pair| pair.strip_prefix(&*field.name)?.strip_prefix('='));
                self.codes.extend(tag.into_iter().flat_map(codes_in));
            }
            Insn::Invoke(_, method)
                if method.class.starts_with(LOCALE)
                    && matches!(&*method.name, "<init>" | "of" | "forLanguageTag" | "build" | "parse") =>
            {
                // A library may make the locale that the program names.
                self.makers.extend([scope(), String::new()]);
                self.has_own_maker |= is_own;
            }
            _ => {}
        }
    }

    /// Whether a bundle with a suffix such as `zh_Hant_HK` is wanted. Numbered regions are the parents of countries.
    fn wants(&self, suffix: &str) -> bool {
        let mut codes = suffix.split('_').take(3).filter(|code| is_language(code) || is_country(code));
        codes.all(|code| self.codes.contains(code) || code == "NY")
    }
}

impl Reach<'_> {
    /// For `--keep`. Returns whether it is a tag.
    pub(in crate::reach) fn keep_locale(&mut self, tag: &str) -> bool {
        self.naming.locales.codes.extend(codes_in(tag));
        !codes_in(tag).is_empty()
    }

    pub(super) fn keep_locales(&mut self) {
        let locales = &mut self.naming.locales;
        let named = locales.makers.iter().filter_map(|scope| locales.candidates.get(scope)).flatten();
        locales.codes.extend(named.cloned().chain(["en".into(), "US".into()]));
        for row in RELATED {
            if locales.codes.contains(&row[..2]) {
                locales.codes.extend(row.split(' ').map(String::from));
            }
        }
        if locales.has_own_maker || locales.codes.len() > 2 {
            self.open_named(Gate::Locales);
        }
        let codes = Entry::Text(list(&self.naming.locales.codes));
        self.fill("locales", String::new, vec![(" kept".into(), codes)]);
        for family in FAMILIES {
            if self.catalogue(family).is_some() {
                self.keep_bundles(family);
            }
        }
    }

    /// A bundle's key is `cldr` or `jre`, and then its suffix.
    fn keep_bundles(&mut self, family: &str) {
        let modules =
            ["java.base", "jdk.localedata"].map(|name| self.lowerer.universe.library.modules.named(name));
        let mut bundles = BTreeMap::new();
        for class in modules
            .iter()
            .flatten()
            .flat_map(|module| module.files())
            .filter_map(|file| file.strip_suffix(".class"))
        {
            let simple = class.rsplit('/').next().unwrap_or(class);
            if let Some(suffix) = simple.strip_prefix(family).and_then(|rest| rest.strip_prefix('_'))
                && !matches!(suffix, "en" | "en_US")
            {
                let source = if class.contains("/cldr/") { "cldr" } else { "jre" };
                bundles.insert(
                    format!("{source}_{suffix}"),
                    (self.naming.locales.wants(suffix), class.to_owned()),
                );
            }
        }
        let wanted = bundles.iter().filter(|(_, (is_wanted, _))| *is_wanted);
        let entries = wanted.map(|(key, (_, class))| (key.clone(), Entry::Instance(class.clone()))).collect();
        self.fill(family, || list(bundles.keys()), entries);
    }
}

#[test]
fn only_tags_and_their_lists_hold_codes() {
    assert_eq!(codes_in("zh-Hant-tw"), ["zh", "TW"]);
    assert_eq!(codes_in("de_CH, fr;q=0.5 JP"), ["de", "CH", "fr", "JP"]);
    assert_eq!(codes_in("th-TH-u-nu-thai"), ["th", "TH"]);
    assert!(codes_in("it is no locale").is_empty() && codes_in("").is_empty());
}
