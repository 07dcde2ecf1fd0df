//! Tests of the command `wsdl-codegen`, and of the library calls behind `check` and `faults`.

mod check;
mod corpus;
mod explore;
mod faults;
mod generate;
mod mock;
mod package;
mod support;
mod validate;
mod vendor;
