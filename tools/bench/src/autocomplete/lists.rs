//! The lists of names that a search box is tried on.

use std::path::Path;

use anyhow::{Context, Result};
use colex::{AnyBuilder, AnyDictionary, AnyValue, BuildOptions, Duplicates, Kind, RecordBuilder};
use serde_json::Value as Json;

use crate::corpora;

#[derive(Clone, Default)]
pub struct Item {
    pub name: String,
    pub weight: Option<u64>,
    pub aliases: Vec<String>,
    /// The code and the name of its country.
    pub country: Option<(String, String)>,
    /// The value columns of its record.
    pub columns: Vec<(&'static str, String)>,
}

pub struct List {
    pub title: String,
    pub items: Vec<Item>,
}

impl List {
    /// Returns the three standard lists.
    pub fn standard(data: &Path) -> Result<Vec<Self>> {
        let geonames = std::fs::read_to_string(corpora::fetch(data, "geonames.jsonl")?)?;
        let items = geonames.lines().map(geonames_item).collect::<Result<_>>()?;
        Ok(vec![
            Self::of_lines(&corpora::fetch(data, "towns.tsv")?)?,
            Self::of_lines(&corpora::fetch(data, "summaries.txt")?)?,
            Self { title: "geonames".into(), items },
        ])
    }

    /// Reads a name from each line. After a tab its weight may follow, and after another a value.
    pub fn of_lines(path: &Path) -> Result<Self> {
        let item = |line: &str| {
            let mut fields = line.split('\t');
            let name = fields.next().unwrap_or_default().to_owned();
            let weight = fields.next().map(str::parse).transpose()?;
            let columns = Vec::from_iter(fields.next().map(|value| ("value", value.to_owned())));
            anyhow::Ok(Item { name, weight, columns, ..Item::default() })
        };
        let text = std::fs::read_to_string(path)?;
        let title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { title, items: text.lines().map(item).collect::<Result<_>>()? })
    }

    /// Returns the list on which the ranking is rated. No text can tell two equal names apart, so
    /// it has only the heaviest item of each name. Records are all kept, as their context can.
    pub fn without_repeats(&self) -> Self {
        let mut items = self.items.clone();
        if !self.has_records() {
            items.sort_by(|a, b| a.name.cmp(&b.name).then(b.weight.cmp(&a.weight)));
            items.dedup_by(|a, b| a.name == b.name);
        }
        Self { title: self.title.clone(), items }
    }

    pub fn has_records(&self) -> bool {
        self.items.iter().any(|item| item.country.is_some())
    }

    pub fn build(&self, options: BuildOptions) -> Result<AnyDictionary<'static>> {
        if self.has_records() {
            return Ok(self.build_records(options)?.container().clone().try_into()?);
        }
        let first = self.items.first().context("the list is empty")?;
        let kind = match first {
            Item { weight: None, .. } => Kind::Set,
            Item { columns, .. } if columns.is_empty() => Kind::Map,
            _ => Kind::TextMap,
        };
        let options = options.duplicates(Duplicates::All).weights(kind == Kind::TextMap);
        let mut builder = AnyBuilder::of_kind(kind, options);
        for Item { name, weight, columns, .. } in &self.items {
            let weight = weight.map_or(AnyValue::None, AnyValue::Unsigned);
            match columns.first() {
                Some((_, value)) => builder.insert_weighted(name, value.as_bytes().into(), weight),
                None => builder.insert_entry(name, weight),
            }
        }
        Ok(builder.build()?)
    }

    fn build_records(&self, options: BuildOptions) -> Result<colex::TextMap<'static>> {
        let mut builder = RecordBuilder::with_options(options);
        for item in &self.items {
            let mut record = builder.insert(&item.name);
            record.weight(item.weight.unwrap_or(0));
            for alias in &item.aliases {
                record.alias(alias);
            }
            if let Some((code, name)) = &item.country {
                record.context(code).context(name).filter("country", code);
            }
            for (column, content) in &item.columns {
                record.value(column, content);
            }
        }
        Ok(builder.build()?)
    }
}

fn geonames_item(line: &str) -> Result<Item> {
    let town: Json = serde_json::from_str(line)?;
    let text = |value: &Json| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let aliases = town["aliases"].as_array().into_iter().flatten().map(text);
    Ok(Item {
        name: text(&town["name"]),
        weight: town["population"].as_u64(),
        aliases: aliases.filter(|alias| !alias.is_empty()).collect(),
        country: Some((text(&town["country"]), text(&town["country_name"]))),
        columns: ["id", "country", "latitude", "longitude"]
            .map(|name| (name, text(&town[name])))
            .into(),
    })
}
