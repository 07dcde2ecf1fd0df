//! `wsdl-codegen vendor`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use wsdl_codegen::__private::{Progress, Vendor};
use wsdl_codegen::Error;

use crate::access::Access;
use crate::{options, terminal};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The contract's http or https URL. A login, a certificate and headers go to its origin only, and are not stored
    url: String,

    /// Where to put the files and catalog.xml
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// How long one request may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,

    /// The most that is downloaded in all [default: 512 MiB]
    #[arg(long, value_name = "BYTES")]
    max_total_size: Option<usize>,

    #[command(flatten)]
    access: Access,

    #[command(flatten)]
    limits: options::Limits,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Error> {
    let vendor = Vendor {
        config: arguments.limits.config(),
        timeout: Duration::from_secs(arguments.timeout.into()),
        max_total_size: arguments.max_total_size.unwrap_or(512 << 20),
    };
    let access = match arguments.access.prepare() {
        Ok(access) => access,
        Err(why) => return Ok(terminal::fail(&why)),
    };
    let vendored = vendor.run(&arguments.url, &arguments.out, &access, &mut |progress| match progress {
        Progress::Requesting(url) => terminal::note(&format!("Fetching {url}")),
        Progress::Used(hosts) if hosts.is_empty() => {}
        Progress::Used(hosts) => terminal::note(&format!("Hosts used: {}", Vec::from_iter(hosts.clone()).join(", "))),
    })?;
    terminal::report(&vendored.warnings);
    let files = terminal::count(vendored.files.len(), "file");
    terminal::note(&format!("Stored {files}, with the catalog. Compile this one:"));
    Ok(terminal::print(&format!("{}\n", vendored.files[0].display())))
}
