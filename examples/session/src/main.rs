//! `example-session URL USER ACCOUNT` logs in with the password in `BANK_PASSWORD`, and prints a balance.

use std::error::Error;

use wsdl_runtime::Decimal;
use wsdl_runtime::call::BlockingClient;

mod bank {
    wsdl_macros::include_wsdl!("bank.wsdl");
}

use bank::Login;
use bank::teller::{Client, StatementFault};

struct Customer {
    client: Client<BlockingClient>,
    login: Login,
}

impl Customer {
    /// Every later call carries the session as a header, on the same connections.
    fn log_in(&mut self) -> Result<(), Box<dyn Error>> {
        let session = self.client.login(&self.login).call()?;
        let transport = self.client.transport();
        self.client = Client::new(transport.with_endpoint(transport.endpoint().clone().with_header(session)));
        Ok(())
    }

    /// Logs in again, once, if the session has expired.
    fn balance(&mut self, account: &String) -> Result<Decimal, Box<dyn Error>> {
        match self.client.statement(account).call() {
            Err(error) if matches!(error.declared(), Some(StatementFault::SessionExpired(_))) => self.log_in()?,
            outcome => return Ok(outcome?.balance),
        }
        Ok(self.client.statement(account).call()?.balance)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, address, user, account] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: example-session URL USER ACCOUNT".into());
    };
    let login = Login::new(user, std::env::var("BANK_PASSWORD")?);
    let mut customer = Customer { client: Client::new(BlockingClient::new(address)?), login };
    customer.log_in()?;
    println!("{}", customer.balance(account)?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use wsdl_runtime::call::Response;

    use super::bank::{Session, SessionExpired, Statement};
    use super::*;

    #[test]
    fn an_expired_session_is_renewed() {
        let statement = Statement::new("12.50".parse().unwrap(), "2026-03-01".parse().unwrap());
        let fake = BlockingClient::from_fn("", move |request| {
            Ok(match request.operation() {
                "Login" => Response::of_output(request, &Session::new("fresh"))?,
                _ if request.body().contains(">fresh<") => Response::of_output(request, &statement)?,
                _ => Response::of_fault(request, StatementFault::SessionExpired(SessionExpired::default().into()))?,
            })
        });
        let mut customer = Customer { client: Client::new(fake), login: Login::new("ada", "hunter2") };
        assert_eq!(customer.balance(&"main".into()).unwrap().to_string(), "12.50");
    }
}
