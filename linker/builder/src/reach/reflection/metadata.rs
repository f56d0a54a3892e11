//! Reads the files under `META-INF/native-image`, in both of GraalVM's formats.

use super::patterns::glob;
use serde_json::Value;

const FILES: [&str; 5] = [
    "reachability-metadata.json",
    "reflect-config.json",
    "proxy-config.json",
    "resource-config.json",
    "serialization-config.json",
];

#[derive(Debug, PartialEq)]
pub enum Request {
    Class {
        name: String,
        is_whole: bool,
        methods: Vec<String>,
    },
    Proxy(Vec<String>),
    /// A regular expression.
    Resources(String),
    Bundle(String),
}

pub fn is_metadata(name: &str) -> bool {
    name.starts_with("META-INF/native-image/")
        && name.rsplit('/').next().is_some_and(|file| FILES.contains(&file))
}

/// Each request, and the class that it depends on.
pub fn read(name: &str, bytes: &[u8]) -> Result<Vec<(Option<String>, Request)>, String> {
    let root: Value = serde_json::from_slice(bytes).map_err(|error| format!("not valid JSON: {error}"))?;
    let types = [&root, &root["reflection"], &root["serialization"], &root["types"], &root["proxies"]];
    let resources = [&root["resources"], &root["resources"]["includes"], &root["globs"]];
    let is_for_resources = name.ends_with("resource-config.json");
    let types =
        types.into_iter().filter(|_| !is_for_resources).flat_map(items).map(|it| (it, type_request(it)));
    let resources = resources.into_iter().flat_map(items).map(|it| (it, resource_request(it)));
    let bundles = items(&root["bundles"]).map(|it| (it, text(&it["name"]).map(Request::Bundle)));
    let condition =
        |it: &Value| text(&it["condition"]["typeReachable"]).or(text(&it["condition"]["typeReached"]));
    Ok(types
        .chain(resources)
        .chain(bundles)
        .filter_map(|(it, request)| Some((condition(it), request?)))
        .collect())
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(String::from)
}

fn type_request(entry: &Value) -> Option<Request> {
    if let Some(interfaces) =
        [entry, &entry["interfaces"], &entry["type"]["proxy"]].into_iter().find(|it| it.is_array())
    {
        return Some(Request::Proxy(items(interfaces).filter_map(text).collect()));
    }
    let everything =
        ["allDeclaredMethods", "allPublicMethods", "allDeclaredConstructors", "allPublicConstructors"];
    Some(Request::Class {
        name: text(&entry["name"]).or(text(&entry["type"]))?,
        is_whole: everything.iter().any(|key| entry[key] == true),
        methods: items(&entry["methods"]).filter_map(|method| text(&method["name"])).collect(),
    })
}

fn resource_request(entry: &Value) -> Option<Request> {
    let bundle = text(&entry["bundle"]).map(Request::Bundle);
    let expression =
        text(&entry["glob"]).map(|it| glob(&it, '/')).or(text(&entry["pattern"]).map(|it| unquoted(&it)));
    bundle.or(expression.map(Request::Resources))
}

/// Java's expressions quote text between `\Q` and `\E`.
fn unquoted(expression: &str) -> String {
    let mut parts = expression.split("\\Q");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |done, part| {
        let (quoted, rest) = part.split_once("\\E").unwrap_or((part, ""));
        done + &regex_lite::escape(quoted) + rest
    })
}
