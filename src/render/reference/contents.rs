//! A library model's entries, with its includes opened and each entry's variants known.

use crate::library::{self, Sort};
use crate::syntax::{Block, Declaration, Entry, EntryKind, Model, When};

pub(super) struct Item {
    pub entry: &'static Entry,
    /// The `when` blocks around it, outermost first.
    pub conditions: Vec<&'static When>,
}

#[derive(Default)]
pub(super) struct Contents {
    pub items: Vec<Item>,
}

impl Contents {
    pub(super) fn of(model: &'static Model) -> Self {
        let mut contents = Self::default();
        contents.add(&model.body, &[]);
        contents
    }

    fn add(&mut self, block: &'static Block, conditions: &[&'static When]) {
        for entry in &block.entries {
            match &entry.kind {
                EntryKind::When(when) => self.add(&when.body, &[conditions, &[when]].concat()),
                EntryKind::Include(name) => {
                    let found =
                        [Sort::Fragment, Sort::Model].into_iter().find_map(|sort| library::find(sort, &name.text));
                    if let Some(Entry { kind: EntryKind::Model(included), .. }) = found {
                        self.add(&included.body, conditions);
                    }
                }
                // A fragment may be reached through two includes.
                _ if self.items.iter().any(|item| std::ptr::eq(item.entry, entry)) => {}
                _ => self.items.push(Item { entry, conditions: conditions.to_vec() }),
            }
        }
    }

    pub(super) fn declarations(&self) -> impl Iterator<Item = (&Item, &'static Declaration)> {
        self.items.iter().filter_map(|item| match &item.entry.kind {
            EntryKind::Declaration(declaration) => Some((item, &**declaration)),
            _ => None,
        })
    }
}

impl Item {
    /// "when `layout` is `simple` and `lining` is not `unrated`", or nothing for an entry of every variant.
    pub(super) fn variants(&self) -> String {
        let each = self.conditions.iter().map(|when| {
            let values: Vec<String> = when.values.iter().map(|value| format!("`{}`", value.text)).collect();
            format!("`{}` is {}{}", when.option.text, if when.negated { "not " } else { "" }, values.join(" or "))
        });
        if self.conditions.is_empty() {
            String::new()
        } else {
            format!("when {}", each.collect::<Vec<_>>().join(" and "))
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn models() -> impl Iterator<Item = (&'static str, Contents)> {
        library::names(Sort::Model).map(|name| match &library::find(Sort::Model, name).unwrap().kind {
            EntryKind::Model(model) => (name, Contents::of(model)),
            other => panic!("{name} is {other:?}"),
        })
    }

    #[test]
    fn every_quantity_has_a_doc_line_and_a_symbol_of_its_own() {
        for (model, contents) in models() {
            let mut owners = BTreeMap::new();
            for (_, declaration) in contents.declarations() {
                let name = &declaration.names[0].text;
                assert_eq!((declaration.names.len(), declaration.doc.lines().count()), (1, 1), "{model}.{name}");
                let symbol = declaration.symbol.as_ref().unwrap_or_else(|| panic!("{model}.{name} has no symbol"));
                assert_eq!(*owners.entry(symbol).or_insert(name), name, "{model} uses {symbol} twice");
            }
            assert!(!owners.is_empty(), "{model} has no quantities");
        }
    }

    #[test]
    fn every_option_has_a_doc_line_and_every_check_a_message_and_help() {
        let sources = library::sources();
        for (model, contents) in models() {
            for Item { entry, .. } in contents.items {
                let is_explained = match &entry.kind {
                    EntryKind::Option(_) => !entry.doc.is_empty(),
                    EntryKind::Check(check) => check.message.is_some() && check.help.is_some(),
                    _ => true,
                };
                assert!(is_explained, "{model}: {}", sources.text(entry.span));
            }
        }
    }
}
