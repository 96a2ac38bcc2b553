//! A fit's statement, compiled to programs whose lanes are its readings.

use std::cell::RefCell;
use std::sync::Arc;

use crate::functions::{Function, Native, Operation};
use crate::lower::lower;
use crate::plan::Plan;
use crate::program::{Accuracy, Compiler, Program, Routine, Wire};
use crate::source::Span;
use crate::system::{Deferred, Expr, List, Local, Mapped, Measure, NativeCall, Operand, Reading, System, Times, Var};
use crate::units::Kind;

/// A list that the model reads, one item to a reading.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    pub measure: Measure,
    pub values: Vec<f64>,
}

/// What one of a program's inputs is at each reading.
#[derive(Clone)]
pub(super) enum Feed {
    Data(Vec<f64>),
    /// The outputs at these places of a program of the unknowns, which is how one run serves all its readings.
    Run(Arc<Program>, Vec<usize>),
}

pub(super) struct Model {
    /// The programs take the unknowns, and then these.
    pub feeds: Vec<Feed>,
    /// What the readings are taken along.
    pub along: Vec<Column>,
    pub has_waves: bool,
    /// The share of its size that a value may be out by, if a simulation gives it.
    pub estimated: Option<f64>,
    compiled: crate::program::Builder,
    inputs: Vec<Wire>,
    value: Wire,
    /// By unknown, unless it is estimated.
    slopes: Vec<Wire>,
}

struct Compiling<'a> {
    system: &'a System,
    compiler: Compiler<'a>,
    unknowns: Vec<Wire>,
    /// By quantity: it changes with the unknowns, and it changes from reading to reading.
    moves: &'a [bool],
    differs: &'a [bool],
    feeds: Vec<(Wire, Feed)>,
    along: Vec<Column>,
    span: Span,
}

/// What a model is compiled from.
pub(super) struct Setting<'a> {
    pub system: &'a System,
    pub plan: &'a Plan,
    /// Of the quantities that neither the unknowns nor the conditions move.
    pub values: &'a [f64],
    pub unknowns: &'a [Var],
    pub conditions: &'a [(Var, Vec<f64>)],
    pub span: Span,
}

pub(super) fn vars_in(list: &List) -> Vec<Var> {
    let mut exprs = Vec::new();
    list.each_expr(&mut |expr| exprs.push(expr));
    Expr::vars_of(exprs)
}

/// By quantity: it rests on one of these.
pub(super) fn resting_on(system: &System, plan: &Plan, vars: impl IntoIterator<Item = Var>) -> Vec<bool> {
    let mut marked = vec![false; system.quantities.len()];
    vars.into_iter().for_each(|var| marked[var.index()] = true);
    plan.spread(&mut marked);
    marked
}

impl Model {
    pub(super) fn new(list: &List, setting: &Setting) -> Self {
        let Setting { system, plan, values, unknowns, conditions, span } = *setting;
        let conditioned = || conditions.iter().map(|(var, _)| *var);
        let moves = &resting_on(system, plan, unknowns.iter().copied().chain(conditioned()));
        let differs = &resting_on(system, plan, conditioned());
        let mut compiler = Compiler::new(values);
        let wires: Vec<Wire> = unknowns.iter().map(|_| compiler.builder.input()).collect();
        let mut given: Vec<(Var, Wire)> = unknowns.iter().copied().zip(wires.iter().copied()).collect();
        let (feeds, along) = Default::default();
        let mut this = Compiling { system, compiler, unknowns: wires, moves, differs, feeds, along, span };
        for (var, values) in conditions {
            let (name, measure) = (system[*var].name.clone(), system[*var].measure);
            given.push((*var, this.column(Column { name, measure, values: values.clone() })));
        }
        let mut wanted = vars_in(list);
        wanted.retain(|var| moves[var.index()]);
        let lowered = lower(system, plan, &mut this.compiler, &given, &wanted);
        this.compiler.wires.extend(wanted.iter().copied().zip(lowered.values));
        let value = this.item(&Local::new("", Measure::default()), list);

        let Compiling { compiler: Compiler { mut builder, .. }, unknowns, feeds, along, .. } = this;
        let (fed, feeds): (Vec<Wire>, Vec<Feed>) = feeds.into_iter().unzip();
        let inputs = [&unknowns[..], &fed].concat();
        let runs =
            feeds.iter().filter_map(|feed| if let Feed::Run(run, _) = feed { Some(run.accuracy()) } else { None });
        let accuracy = runs.fold(builder.program(&inputs, &[value]).accuracy(), Accuracy::worse);
        let estimated = if let Accuracy::Estimated(share) = accuracy { Some(share) } else { None };
        let exact = unknowns.iter().filter(|_| estimated.is_none());
        let slopes = exact.map(|&unknown| builder.slopes(unknown, &[value])[0]).collect();
        let is_wave = |term: &Expr| matches!(term, Expr::Call(Function::Sin | Function::Cos, angle) if angle[0].any(&|own| matches!(own, Expr::Local(_))));
        let mut has_waves = false;
        list.each_expr(&mut |expr| has_waves |= expr.any(&is_wave));
        Self { feeds, along, has_waves, estimated, compiled: builder, inputs, value, slopes }
    }

    /// Whether it is linear in all these unknowns together.
    pub(super) fn is_linear_in(&self, unknowns: &[usize]) -> bool {
        let of = |wires: &[Wire]| unknowns.iter().map(|&unknown| wires[unknown]).collect::<Vec<Wire>>();
        self.estimated.is_none() && self.compiled.is_affine(&of(&self.inputs), &[self.value], &[of(&self.slopes)])
    }

    /// It gives the slopes by these unknowns, if they are exact, and then the value.
    pub(super) fn program(&mut self, unknowns: &[usize]) -> Arc<Program> {
        let slopes = unknowns.iter().filter_map(|&unknown| self.slopes.get(unknown).copied());
        self.compiled.program(&self.inputs, &slopes.chain([self.value]).collect::<Vec<_>>())
    }
}

impl Compiling<'_> {
    fn feed(&mut self, feed: Feed) -> Wire {
        let is_same = |known: &&(Wire, Feed)| matches!((&known.1, &feed), (Feed::Data(a), Feed::Data(b)) if a == b);
        self.feeds.iter().find(is_same).map(|known| known.0).unwrap_or_else(|| {
            self.feeds.push((self.compiler.builder.input(), feed));
            self.feeds[self.feeds.len() - 1].0
        })
    }

    fn column(&mut self, column: Column) -> Wire {
        let wire = self.feed(Feed::Data(column.values.clone()));
        if self.along.iter().all(|known| known.values != column.values) {
            self.along.push(column);
        }
        wire
    }

    /// A list's item at the reading in hand.
    fn item(&mut self, local: &Local, list: &List) -> Wire {
        match list {
            List::Mapped(mapped) => self.mapped(mapped),
            _ if !vars_in(list).iter().any(|var| self.moves[var.index()]) => {
                let values = list.numbers(self.compiler.fixed_values()).into_owned();
                self.column(Column { name: local.name().to_owned(), measure: local.measure(), values })
            }
            _ => {
                let rows = (0..list.len()).map(|place| f64::from(list.row_of(place)) + 1.0).collect();
                let (row, wire) = (Local::new("row", Measure::default()), self.feed(Feed::Data(rows)));
                let function =
                    Native::all().find(|own| own.operation == Operation::Item).expect("`item` is in the table");
                let operands = [Operand::List(list.clone()), Operand::Scalar(Expr::Local(row.clone()))];
                let call = NativeCall { function, operands: operands.map(|operand| (operand, self.span)).into() };
                self.compiler.with_locals([(&row, wire)], &Expr::Native(call.into()))
            }
        }
    }

    fn mapped(&mut self, mapped: &Mapped) -> Wire {
        let runs = RefCell::new(Vec::new());
        let item = mapped.item.replaced(&|term| {
            let (Expr::Deferred(call), local) = (term, Local::new("reading", Measure::default())) else { return None };
            let (_, List::Fixed(places)) =
                mapped.sources.iter().find(|(own, _)| matches!(&call.place, Expr::Local(place) if place == own))?
            else {
                return None;
            };
            let differs =
                |own: &Expr| matches!(own, Expr::Local(_)) || own.as_var().is_some_and(|var| self.differs[var.index()]);
            let routine = call.promise.link.get()?.routine.downcast_ref::<Arc<dyn Routine>>()?.clone();
            (!call.inputs().iter().chain(&call.arguments).any(|input| input.any(&differs))).then(|| {
                let places: Vec<usize> = places.iter().map(|place| place as usize).collect();
                runs.borrow_mut().push((local.clone(), (**call).clone(), routine, places));
                Expr::Local(local)
            })
        });
        let mut bound = Vec::new();
        for (local, call, routine, places) in runs.into_inner() {
            bound.push((local, self.run(&call, routine, places)));
        }
        for (local, list) in &mapped.sources {
            if item.any(&|term| matches!(term, Expr::Local(own) if own == local)) {
                bound.push((local.clone(), self.item(local, list)));
            }
        }
        self.compiler.with_locals(bound.iter().map(|(local, wire)| (local, *wire)), &item)
    }

    /// The outputs of a simulation at these places. Picking each in the program would cost as much as all of them.
    fn run(&mut self, call: &Deferred, routine: Arc<dyn Routine>, places: Vec<usize>) -> Wire {
        if let Some(Reading::At(_, Times::Listed(times))) = self.system.probe_of(call).map(|(_, probe)| &probe.reading)
        {
            let values = places.iter().map(|&place| times.get(place).copied().unwrap_or(f64::NAN)).collect();
            self.along.push(Column { name: "time".to_owned(), measure: Kind::Time.into(), values });
        }
        let arguments: Vec<Wire> =
            call.inputs().iter().chain(&call.arguments).map(|own| self.compiler.expr(own)).collect();
        let outputs = self.compiler.builder.run(routine, &arguments);
        let own = call.promise.link.get().map_or(0..0, |link| link.outputs.clone());
        let program = self.compiler.builder.program(&self.unknowns, &outputs[own]);
        self.feed(Feed::Run(program, places))
    }
}
