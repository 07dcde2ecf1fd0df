//! Remembers the nonces of tokens, so that each works once. A flood of them costs only its sender.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::{Duration, SystemTime};

use sha1::{Digest, Sha1};

/// A hash, which has one size whatever the request holds.
type Key = [u8; 20];

#[derive(Default)]
pub(super) struct Nonces {
    seen: HashSet<Key>,
    accounts: HashMap<Key, Account>,
    /// How many were left by the last sweep, and when that was.
    swept: Option<(usize, SystemTime)>,
}

#[derive(Default)]
struct Account {
    by_time: BTreeSet<(SystemTime, Key)>,
    /// The time of its newest token that was forgotten. One as old as that could be a replay.
    forgotten: Option<SystemTime>,
}

/// A token whose password is right.
pub(super) struct Use<'a> {
    pub username: &'a str,
    pub password: &'a str,
    pub nonce: &'a [u8],
    pub created: SystemTime,
}

pub(super) enum Refusal {
    Seen,
    TooOldToTell,
}

fn key(password: &str, other: &[u8]) -> Key {
    Sha1::new().chain_update(password.len().to_le_bytes()).chain_update(password).chain_update(other).finalize().into()
}

impl Nonces {
    pub fn remember(&mut self, token: &Use<'_>) -> Result<(), Refusal> {
        // A look-up may take several spellings of a name, and a digest does not cover the name at all.
        let name: String =
            token.username.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
        let account = self.accounts.entry(key(token.password, name.as_bytes())).or_default();
        let nonce = key(token.password, token.nonce);
        if account.forgotten.is_some_and(|forgotten| token.created <= forgotten) {
            return Err(Refusal::TooOldToTell);
        } else if !self.seen.insert(nonce) {
            return Err(Refusal::Seen);
        }
        account.by_time.insert((token.created, nonce));
        Ok(())
    }

    /// Forgets the nonces that are out of the window. If more than `most` are left, the accounts that have the most
    /// lose their oldest. A sweep frees a tenth of the room, so that few calls need one.
    pub fn sweep(&mut self, most: usize, window: Duration, now: SystemTime) {
        let is_out = |time: SystemTime| now.duration_since(time).is_ok_and(|age| age > window);
        let (left, last) = *self.swept.get_or_insert((0, now));
        if self.seen.len().max(self.accounts.len()) <= most.max(left + left / 10) && !is_out(last) {
            return;
        }
        self.forget(|_, time| is_out(time));
        if self.seen.len() > most {
            let share = self.fair_share(most - most / 10);
            self.forget(|count, _| count > share);
        }
        self.accounts
            .retain(|_, account| !account.by_time.is_empty() || account.forgotten.is_some_and(|it| !is_out(it)));
        self.swept = Some((self.seen.len().max(self.accounts.len()), now));
    }

    /// Takes the oldest nonce from each account for as long as `must_go` says so of its count and that nonce's time.
    fn forget(&mut self, must_go: impl Fn(usize, SystemTime) -> bool) {
        for account in self.accounts.values_mut() {
            while let Some(&(time, nonce)) = account.by_time.first()
                && must_go(account.by_time.len(), time)
            {
                account.by_time.pop_first();
                self.seen.remove(&nonce);
                account.forgotten = Some(time);
            }
        }
    }

    /// The most nonces that one account can keep if all together are to fit in `room`. It is at least one.
    fn fair_share(&self, mut room: usize) -> usize {
        let mut counts: Vec<_> = self.accounts.values().map(|account| account.by_time.len()).collect();
        counts.sort_unstable();
        for (index, &count) in counts.iter().enumerate() {
            let even_share = room / (counts.len() - index);
            if count > even_share {
                return even_share.max(1);
            }
            room -= count;
        }
        usize::MAX
    }
}
