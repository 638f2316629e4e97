//! Numbers as the values of maps. An integer is never rounded.

use colex::{AnyValue, Float, Kind};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyFloat;

#[derive(Clone, Copy)]
pub enum Number {
    Integer(i128),
    Real(f64),
}

impl Number {
    /// The number `object`, which is meant for a map of `kind`.
    pub fn from_python(object: &Bound<'_, PyAny>, kind: Kind) -> PyResult<Self> {
        if let Ok(real) = object.cast::<PyFloat>() {
            return Ok(Self::Real(real.value()));
        }
        let integer = object.extract::<i64>().map(i128::from).or_else(|_| object.extract());
        match integer {
            Ok(integer) => Ok(Self::Integer(integer)),
            Err(error) if error.is_instance_of::<PyOverflowError>(object.py()) => {
                let real = object.extract::<f64>().ok().filter(|_| kind == Kind::FloatMap);
                let exact = real.filter(|real| object.eq(real).unwrap_or(false));
                exact.map(Self::Real).ok_or_else(|| does_not_fit(object, kind))
            }
            // NumPy's flags are no integers, unlike Python's.
            Err(_) => match object.extract::<bool>() {
                Ok(flag) => Ok(Self::Integer(flag.into())),
                Err(_) => object.extract().map(Self::Real),
            },
        }
    }

    /// It as a value of a map of `kind`.
    pub fn to_value(self, kind: Kind) -> PyResult<AnyValue<'static>> {
        let integer = match (self, kind) {
            (Self::Integer(integer), _) => integer,
            (Self::Real(real), Kind::FloatMap) => {
                let value = Float::new(real).map(AnyValue::Float);
                return value.ok_or_else(|| PyValueError::new_err("a value is NaN"));
            }
            (Self::Real(real), _) => {
                let name = colex::names::of_kind(kind);
                let problem = format!("the value {real:?} is no integer, as values={name:?} needs");
                return Err(PyTypeError::new_err(problem));
            }
        };
        let value = match kind {
            Kind::Map => integer.try_into().ok().map(AnyValue::Unsigned),
            Kind::SignedMap => integer.try_into().ok().map(AnyValue::Signed),
            // The cast back would clamp 2^127 to the largest integer.
            _ if integer as f64 as i128 == integer && integer != i128::MAX => {
                Float::new(integer as f64).map(AnyValue::Float)
            }
            _ => {
                let problem = format!("the integer {integer} would be rounded among floats");
                return Err(PyValueError::new_err(format!("{problem}; convert it with float()")));
            }
        };
        value.ok_or_else(|| does_not_fit(integer, kind))
    }

    /// It as a weight, which may be of any type of number.
    pub fn to_weight(self) -> PyResult<AnyValue<'static>> {
        self.to_value(match self {
            Self::Integer(0..) => Kind::Map,
            Self::Integer(_) => Kind::SignedMap,
            Self::Real(_) => Kind::FloatMap,
        })
    }
}

fn does_not_fit(number: impl std::fmt::Display, kind: Kind) -> PyErr {
    PyOverflowError::new_err(format!(
        "the value {number} does not fit values={:?}",
        colex::names::of_kind(kind)
    ))
}
