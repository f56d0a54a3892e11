//! A value of a row, as tables and legends show it.

use serde_json::Value;

/// A value without JSON's quotes.
pub fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}
