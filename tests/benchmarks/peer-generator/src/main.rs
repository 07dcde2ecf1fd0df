//! Usage: `peer-generator OUTPUT SCHEMA...`

use xsd_parser::config::{GeneratorFlags, InterpreterFlags, OptimizerFlags, ParserFlags, Resolver, Schema};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let output = arguments.next().ok_or("name the output")?;
    let mut config = xsd_parser::Config::default().with_quick_xml();
    config.parser.resolver = vec![Resolver::File];
    config.parser.flags = ParserFlags::all();
    config.parser.schemas = arguments.map(|path| Schema::File(path.into())).collect();
    config.interpreter.flags = InterpreterFlags::all() - InterpreterFlags::WITH_NUM_BIG_INT;
    config.optimizer.flags = OptimizerFlags::all() - OptimizerFlags::REMOVE_DUPLICATES;
    config.generator.flags = GeneratorFlags::FLATTEN_CONTENT | GeneratorFlags::USE_MODULES;
    Ok(std::fs::write(output, xsd_parser::generate(config)?.to_string())?)
}
