//! Why an expression has no value.

use super::Diagnoser;
use crate::diagnostic::clipped;
use crate::functions::Function;
use crate::program::Undefined;
use crate::source::Span;
use crate::units::significant;

impl Diagnoser<'_> {
    /// The integral, sum or extreme that has no value, if the user wrote it.
    pub(super) fn failed_call(&self, cause: Option<&Undefined>) -> Option<Span> {
        let Some(Undefined::Over(fault)) = cause else { return None };
        self.failed_call(Some(&fault.cause)).or(Some(fault.span).filter(|span| !self.sources.is_built_in(span.file)))
    }

    /// What went wrong, and what to do about it.
    pub(super) fn undefined(&self, cause: Option<Undefined>) -> (String, String) {
        let number = |value: f64| significant(value, self.notation.digits);
        let why = match cause {
            Some(Undefined::Native(fault, _)) => return (fault.message.to_owned(), fault.help.to_owned()),
            Some(Undefined::Halted(halt, cause)) => {
                let told = self.halted(&halt, cause.as_deref());
                return (told.message.clone(), told.help.clone().unwrap_or_default());
            }
            Some(Undefined::Over(fault)) => {
                let (why, help) = self.undefined(Some(fault.cause));
                let Some(near) = fault.near else { return (why, help) };
                let (name, near) = (clipped(fault.local.name()), fault.local.measure().show(near, self.notation));
                return (format!("near `{name}` = {near}, {why}"), help);
            }
            Some(Undefined::BeyondTable(table, key)) => {
                let show = |value: f64| table.key.show(value, self.notation);
                let covered = match table.rows.last() {
                    Some(last) if key < table.least_key => {
                        format!("it covers {} to {}", show(table.least_key), show(last.0))
                    }
                    Some(last) => format!("it ends at {}", show(last.0)),
                    None => "it has no rows".to_owned(),
                };
                return (
                    format!("{} is beyond the table of `{}`", show(key), table.name),
                    format!("{covered}; give the value directly instead"),
                );
            }
            Some(Undefined::ZeroOverZero | Undefined::DivisionByZero) => "there is a division by zero".to_owned(),
            Some(Undefined::Power(base, exponent)) => {
                format!("{} would be raised to the power {}", number(base), number(exponent))
            }
            Some(Undefined::Domain(Function::Sqrt, _)) => "it needs the square root of a negative number".to_owned(),
            Some(Undefined::Domain(Function::Asin, value)) => format!("a sine would have to be {}", number(value)),
            Some(Undefined::Domain(Function::Acos, value)) => format!("a cosine would have to be {}", number(value)),
            Some(Undefined::Domain(Function::Positive, _)) => "something that must be above zero is not".to_owned(),
            Some(Undefined::Domain(Function::NotNegative, _)) => "something that cannot be negative is".to_owned(),
            Some(Undefined::Domain(Function::RoundUp, _)) => "the step of `round_up` is not above zero".to_owned(),
            Some(Undefined::Domain(function, value)) => {
                format!("`{}` has no value at {}", function.name(), number(value))
            }
            Some(Undefined::Unbounded) => "it rests on something unbounded".to_owned(),
            Some(Undefined::Overflow) | None => "the result overflows".to_owned(),
        };
        (why, "check the values that go into it, and their units".to_owned())
    }
}
