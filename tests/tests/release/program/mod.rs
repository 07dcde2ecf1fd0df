//! A program written for the first release. The module around it provides the generated code.

mod calls;
mod faults;
mod values;

use super::{alarm, bank, branch, constructs, deep, library, words};
