//! A model with its options chosen and its includes spliced in: which quantities, parts and entries it has.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::definitions::declared_twice;
use super::types::Type;
use super::{Checked, Checker, Stop};
use crate::diagnostic::{Diagnostic, code, grouped};
use crate::limits;
use crate::syntax::{
    Body, Declaration, Design, Entry, EntryKind, FunctionDeclaration, Model, Name, OptionDeclaration, Stated, When,
};
use crate::system::{Choice, Variant};
use crate::units::Kind;

/// Words that may be options' values, by path. Those that name no option are ignored.
pub(super) type OptionWords<'a> = BTreeMap<&'a str, &'a str>;

#[derive(Default)]
pub(super) struct Layouts<'a> {
    built: FxHashMap<(*const Model, OptionWords<'a>), Checked<Rc<Layout<'a>>>>,
    /// The models whose parts are being laid out.
    open: Vec<*const Model>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Model,
    Simulation,
    Phase,
}

/// What is laid out.
struct Block<'a> {
    sort: Sort,
    name: &'a Name,
    body: &'a Body,
    /// The options of the blocks around a simulation or a phase.
    inherited: OptionWords<'a>,
}

/// The first members of a simulation. A phase has only the first.
pub(crate) const CLOCK: [&str; 3] = ["duration", "time", "elapsed"];

static CLOCK_DECLARATION: LazyLock<Arc<Declaration>> = LazyLock::new(|| {
    let name = |text: &str| Name { text: text.to_owned(), span: Default::default() };
    Arc::new(Declaration {
        names: CLOCK.map(name).into(),
        kind: name("Time"),
        unit: None,
        is_signed: true,
        is_list: false,
        from: None,
        to: None,
        usual: [None, None],
        companion: None,
        default: None,
        symbol: None,
        aliases: Vec::new(),
        conversions: Vec::new(),
        is_added: false,
        doc: "How long it lasts".to_owned(),
    })
});

pub(super) struct Layout<'a> {
    pub sort: Sort,
    pub variant: Arc<Variant>,
    pub members: Vec<Member<'a>>,
    /// Their quantities come after the members'.
    pub lets: Vec<(&'a Name, &'a Stated)>,
    pub functions: Vec<&'a FunctionDeclaration>,
    pub options: Vec<(&'a OptionDeclaration, &'a str)>,
    pub parts: Vec<Part<'a>>,
    pub names: FxHashMap<&'a str, Slot>,
    /// The library's added names that the user's model declares too.
    pub hidden: Vec<(&'a str, Slot)>,
    pub entries: Vec<Active<'a>>,
    /// Names that other variants have, each with the `when` that keeps it out of this one.
    pub dormant: Vec<(&'a str, &'a When)>,
    /// How many quantities it has, those of its parts included.
    pub size: usize,
}

pub(super) struct Member<'a> {
    pub name: &'a Name,
    pub declaration: &'a Arc<Declaration>,
    /// For a list, its items'; for a motion, its lifts'.
    pub ty: Type,
}

pub(super) struct Part<'a> {
    pub design: &'a Design,
    pub layout: Rc<Layout<'a>>,
    /// Where its quantities start among the model's.
    pub offset: usize,
}

/// An index into a layout's members, lets, options or parts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slot {
    Member(usize),
    Let(usize),
    Option(usize),
    Part(usize),
}

/// An entry that applies in this variant.
pub(super) struct Active<'a> {
    pub entry: &'a Entry,
    /// The options of the enclosing `when` blocks that hold nothing but checks.
    pub switches: Vec<&'a str>,
}

#[derive(Default)]
struct Splice<'a> {
    entries: Vec<Active<'a>>,
    whens: Vec<(&'a When, bool)>,
    included: Vec<&'a Model>,
}

/// Whether `test` holds for some entry of the block or of its `when` blocks.
pub(super) fn any_entry<'a>(block: &'a Body, test: &mut dyn FnMut(&'a EntryKind) -> bool) -> bool {
    block.entries.iter().any(|entry| match &entry.kind {
        EntryKind::When(when) => any_entry(&when.body, test),
        kind => test(kind),
    })
}

fn is_let(kind: &EntryKind) -> bool {
    matches!(kind, EntryKind::Let(..) | EntryKind::Function(_))
}

impl<'a> Block<'a> {
    fn chosen(&self, options: &[(&'a OptionDeclaration, &'a str)]) -> OptionWords<'a> {
        let own = options.iter().map(|(option, value)| (option.name.text.as_str(), *value));
        self.inherited.clone().into_iter().chain(own).collect()
    }

    fn clock(&self) -> impl Iterator<Item = Member<'a>> {
        let count = match self.sort {
            Sort::Model => 0,
            Sort::Phase => 1,
            Sort::Simulation => CLOCK.len(),
        };
        let member = |place: usize| {
            let declaration = &*CLOCK_DECLARATION;
            Member { name: &declaration.names[place], declaration, ty: Kind::Time.into() }
        };
        (0..count).map(member)
    }
}

/// The entries of a block that could be setting options.
pub(super) fn settings_in<'a>(
    entries: impl IntoIterator<Item = &'a Entry>,
) -> impl Iterator<Item = (&'a str, &'a str)> {
    entries.into_iter().filter_map(|entry| match &entry.kind {
        EntryKind::Given(given) => Some((given.path.text.as_str(), given.word()?)),
        _ => None,
    })
}

impl<'a> Checker<'a> {
    pub(super) fn sort_of(&self, design: &Design) -> Sort {
        match design.model.text.as_str() {
            _ if !design.may_be_timed() || self.definitions.model(&design.model).is_some() => Sort::Model,
            "phase" => Sort::Phase,
            _ => Sort::Simulation,
        }
    }

    /// The layout of a design's or a part's model. A simulation or a phase is its own model.
    pub(super) fn layout_of(
        &mut self,
        design: &'a Design,
        settings: OptionWords<'a>,
        around: (Sort, &OptionWords<'a>),
    ) -> Checked<Rc<Layout<'a>>> {
        let (name, sort) = (&design.model, self.sort_of(design));
        if sort == Sort::Phase && around.0 != Sort::Simulation {
            let error = Diagnostic::error(code::SYNTAX, "a phase cannot stand here").at(name.span);
            return Err(
                self.report(error.help("put it straight inside `simulate NAME < ... >`, or in a `repeat` there"))
            );
        } else if sort != Sort::Model {
            let block = Block { sort, name, body: &design.body, inherited: around.1.clone() };
            return self.build_layout(&block, &settings).map(Rc::new);
        }
        let model = self.model(name)?;
        if model.is_fragment {
            let error = Diagnostic::error(code::UNKNOWN_NAME, format!("`{}` is a fragment, not a model", name.text));
            return Err(self.report(error.at(name.span).help(format!("write `include {}` inside a model", name.text))));
        }
        self.refuse_recursion(name, model)?;
        self.layout(model, settings)
    }

    pub(super) fn layout(&mut self, model: &'a Model, settings: OptionWords<'a>) -> Checked<Rc<Layout<'a>>> {
        let key = (std::ptr::from_ref(model), settings);
        if let Some(built) = self.layouts.built.get(&key) {
            return built.clone();
        }
        self.layouts.open.push(model);
        let block = Block { sort: Sort::Model, name: &model.name, body: &model.body, inherited: OptionWords::new() };
        let built = self.build_layout(&block, &key.1).map(Rc::new);
        self.layouts.open.pop();
        self.layouts.built.insert(key, built.clone());
        built
    }

    fn model(&mut self, name: &Name) -> Checked<&'a Model> {
        self.definitions.model(name).ok_or_else(|| match self.definitions.unknown_model(name) {
            Some(error) => self.report(error),
            None => Stop::Reported,
        })
    }

    fn refuse_recursion(&mut self, name: &Name, model: &Model) -> Checked<()> {
        let (message, help) = if self.layouts.open.contains(&std::ptr::from_ref(model)) {
            (
                format!("`{}` contains itself", name.text),
                "a model cannot include itself or be its own part; rename one of them",
            )
        } else if self.layouts.open.len() > limits::MODEL_DEPTH {
            (format!("models are nested more than {} deep", limits::MODEL_DEPTH), "merge some of them")
        } else {
            return Ok(());
        };
        Err(self.report(Diagnostic::error(code::TOO_LARGE, message).at(name.span).help(help)))
    }

    fn build_layout(&mut self, model: &Block<'a>, settings: &OptionWords<'a>) -> Checked<Layout<'a>> {
        // An option may be declared or set inside a `when`, so splice until the choices stand still.
        let mut options: Vec<(&'a OptionDeclaration, &'a str)> = Vec::new();
        for _ in 0..=limits::NESTING {
            let mut splice = Splice::default();
            let chosen = model.chosen(&options);
            self.splice(model.body, &chosen, &[], &mut splice)?;
            let mut presets: OptionWords = settings_in(splice.entries.iter().map(|active| active.entry)).collect();
            presets.extend(settings);
            let declared = splice.entries.iter().filter_map(|active| match &active.entry.kind {
                EntryKind::Option(option) => Some(&**option),
                _ => None,
            });
            let choose = |option: &'a OptionDeclaration| {
                let values = || self.definitions.option_values(option);
                let set = presets.get(option.name.text.as_str()).and_then(|set| values().find(|value| value == set));
                (option, set.or_else(|| values().next()).unwrap_or_default())
            };
            let next: Vec<_> = declared.map(choose).collect();
            if next
                .iter()
                .map(|(option, value)| (option.name.span, value))
                .eq(options.iter().map(|(o, v)| (o.name.span, v)))
            {
                return self.arrange(model, splice, options, &presets);
            }
            options = next;
        }
        let error =
            Diagnostic::error(code::TOO_LARGE, "this model's options keep changing each other").at(model.name.span);
        Err(self.report(error.help("do not set an option inside a `when` that depends on it")))
    }

    fn splice(
        &mut self,
        block: &'a Body,
        chosen: &OptionWords<'a>,
        switches: &[&'a str],
        out: &mut Splice<'a>,
    ) -> Checked<()> {
        for entry in &block.entries {
            match &entry.kind {
                EntryKind::Include(name) => {
                    let model = self.model(name)?;
                    self.refuse_recursion(name, model)?;
                    if !out.included.iter().any(|earlier| std::ptr::eq(*earlier, model)) {
                        out.included.push(model);
                        self.layouts.open.push(model);
                        let spliced = self.splice(&model.body, chosen, switches, out);
                        self.layouts.open.pop();
                        spliced?;
                    }
                }
                EntryKind::When(when) => {
                    let applies = chosen.get(when.option.text.as_str()).is_some_and(|value| when.admits(value));
                    out.whens.push((when, applies));
                    if applies {
                        let only_checks = !any_entry(&when.body, &mut |kind| {
                            !matches!(kind, EntryKind::Check(_) | EntryKind::Default(..)) && !is_let(kind)
                        });
                        let inner = if only_checks { [switches, &[&when.option.text]].concat() } else { Vec::new() };
                        self.splice(&when.body, chosen, &inner, out)?;
                    }
                }
                kind => {
                    out.entries.push(Active { entry, switches: switches.to_vec() });
                    if let EntryKind::Repeat(_, body) = kind {
                        self.splice(body, chosen, switches, out)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn arrange(
        &mut self,
        model: &Block<'a>,
        splice: Splice<'a>,
        options: Vec<(&'a OptionDeclaration, &'a str)>,
        settings: &OptionWords<'a>,
    ) -> Checked<Layout<'a>> {
        let (mut members, mut parts, mut slots) = (Vec::from_iter(model.clock()), Vec::new(), Vec::new());
        let clock = members.len();
        let (mut lets, mut functions, mut outcome) = (Vec::new(), Vec::<&FunctionDeclaration>::new(), Ok(()));
        slots.extend(options.iter().enumerate().map(|(index, (option, _))| (&option.name, Slot::Option(index))));
        for active in &splice.entries {
            match &active.entry.kind {
                EntryKind::Declaration(declaration) => {
                    let ty =
                        self.declared_type(declaration).inspect_err(|stop| outcome = Err(*stop)).unwrap_or_default();
                    for name in &declaration.names {
                        slots.push((name, Slot::Member(members.len())));
                        members.push(Member { name, declaration, ty });
                    }
                }
                EntryKind::Let(name, stated) => {
                    slots.push((name, Slot::Let(lets.len())));
                    lets.push((name, stated));
                }
                EntryKind::Function(function) => functions.push(function),
                EntryKind::Design(design) => {
                    let around = if design.may_be_timed() { model.chosen(&options) } else { OptionWords::new() };
                    match self.layout_of(design, part_settings(design, &options, settings), (model.sort, &around)) {
                        Ok(layout) => {
                            slots.push((design.name(), Slot::Part(parts.len())));
                            parts.push(Part { design, layout, offset: 0 });
                        }
                        Err(stop) => outcome = Err(stop),
                    }
                }
                _ => {}
            }
        }
        let mut first_places = FxHashMap::default();
        for FunctionDeclaration { name, .. } in &functions {
            if let Some(first) = first_places.insert((&name.text, self.sources.is_built_in(name.span.file)), name.span)
            {
                outcome = Err(self.report(declared_twice(name, first)));
            }
        }
        let mut size = members.len() + lets.len();
        for part in &mut parts {
            part.offset = size;
            size += part.layout.size;
        }
        if size.max(splice.entries.len()) > limits::MODEL_ENTRIES {
            let message = format!("this model has more than {} quantities or entries", grouped(limits::MODEL_ENTRIES));
            return Err(self
                .report(Diagnostic::error(code::TOO_LARGE, message).at(model.name.span).help("give it fewer parts")));
        }
        let (mut names, mut first_places) = (FxHashMap::default(), FxHashMap::default());
        let is_added = |(name, slot): &(&Name, Slot)| {
            self.sources.is_built_in(name.span.file)
                && match *slot {
                    Slot::Member(index) => members[index].declaration.is_added,
                    Slot::Option(index) => options[index].0.is_added,
                    Slot::Let(_) => true,
                    Slot::Part(_) => false,
                }
        };
        let (added, settled): (Vec<_>, Vec<_>) = slots.into_iter().partition(is_added);
        let (first_added, mut hidden) = (settled.len(), Vec::new());
        for (index, (name, slot)) in settled.into_iter().chain(added).enumerate() {
            match first_places.insert(&name.text, name.span) {
                Some(other) if index >= first_added && !self.sources.is_built_in(other.file) => {
                    hidden.push((name.text.as_str(), slot));
                }
                Some(other) if self.sources.is_built_in(name.span.file) => {
                    outcome = Err(self.report(declared_twice(&Name { span: other, ..name.clone() }, name.span)));
                }
                Some(first) => outcome = Err(self.report(declared_twice(name, first))),
                None => drop(names.insert(name.text.as_str(), slot)),
            }
        }
        outcome?;
        for (index, name) in CLOCK.into_iter().enumerate().take(clock) {
            if *names.entry(name).or_insert(Slot::Member(index)) != Slot::Member(index) {
                hidden.push((name, Slot::Member(index)));
            }
        }
        let built_in = splice.included.iter().filter(|model| self.sources.is_built_in(model.name.span.file));
        let variant = Variant {
            includes: built_in.map(|model| model.name.text.clone()).collect(),
            model: model.name.text.clone(),
            is_built_in: self.sources.is_built_in(model.name.span.file),
            choices: options.iter().map(|&(option, value)| choice(option, value, settings, &splice.whens)).collect(),
            parts: parts.iter().map(|part| (part.design.name().text.clone(), part.layout.variant.clone())).collect(),
        };
        let dormant = dormant_names(&splice.whens);
        Ok(Layout {
            sort: model.sort,
            variant: variant.into(),
            members,
            lets,
            functions,
            options,
            parts,
            names,
            hidden,
            entries: splice.entries,
            dormant,
            size,
        })
    }
}

/// What is shared, then the part's own block, then the enclosing model and the design: later ones win.
fn part_settings<'a>(
    part: &'a Design,
    options: &[(&'a OptionDeclaration, &'a str)],
    outer: &OptionWords<'a>,
) -> OptionWords<'a> {
    let shared = part.body.entries.iter().flat_map(|entry| match &entry.kind {
        EntryKind::Share(names) => names.as_slice(),
        _ => &[],
    });
    let shared =
        shared.filter_map(|name| Some((name.text.as_str(), options.iter().find(|(o, _)| o.name.text == name.text)?.1)));
    let prefix = &part.name().text;
    let reaching_in =
        outer.iter().filter_map(|(path, value)| Some((path.strip_prefix(prefix)?.strip_prefix('.')?, *value)));
    let mut settings = OptionWords::new();
    settings.extend(shared.chain(settings_in(&part.body.entries)).chain(reaching_in));
    settings
}

fn choice(option: &OptionDeclaration, value: &str, settings: &OptionWords, whens: &[(&When, bool)]) -> Choice {
    let name = option.name.text.as_str();
    let computes =
        |kind: &EntryKind| matches!(kind, EntryKind::Given(_) | EntryKind::Relation(..) | EntryKind::Default(..));
    let is_limit = |body| any_entry(body, &mut |kind| matches!(kind, EntryKind::Check(_)));
    let shapes = |body| any_entry(body, &mut { computes }) || (any_entry(body, &mut is_let) && !is_limit(body));
    let switches_off = option.values.len() == 1 && value == option.values[0].text;
    Choice {
        option: name.to_owned(),
        value: value.to_owned(),
        is_default: !settings.contains_key(name),
        shapes_results: !switches_off && whens.iter().any(|(when, _)| when.option.text == name && shapes(&when.body)),
    }
}

fn dormant_names<'a>(whens: &[(&'a When, bool)]) -> Vec<(&'a str, &'a When)> {
    let mut dormant = Vec::new();
    for &(when, _) in whens.iter().filter(|(_, applies)| !applies) {
        any_entry(&when.body, &mut |kind| {
            let names = match kind {
                EntryKind::Declaration(declaration) => declaration.names.as_slice(),
                EntryKind::Option(option) => std::slice::from_ref(&option.name),
                EntryKind::Let(name, _) => std::slice::from_ref(name),
                EntryKind::Design(part) => std::slice::from_ref(part.name()),
                _ => &[],
            };
            dormant.extend(names.iter().map(|name| (name.text.as_str(), when)));
            false
        });
    }
    dormant
}
