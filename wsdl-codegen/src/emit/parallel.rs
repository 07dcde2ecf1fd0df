//! Shares work among the cores. Formatting is most of what a large contract takes, and a build waits for it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

const JOBS_WORTH_A_THREAD: usize = 64;
const MOST_THREADS: usize = 4;
/// Spelling a type recurses as deep as its contract nests.
const STACK_SIZE: usize = 64 << 20;

/// The results of `work` for each job, in the order of the jobs.
pub(super) fn map<J: Sync>(jobs: &[J], work: impl Fn(&J) -> String + Sync) -> Vec<String> {
    let next = AtomicUsize::new(0);
    let take_jobs = || {
        let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indexes.map_while(|index| Some((index, work(jobs.get(index)?)))).collect::<Vec<_>>()
    };
    let threads = match (jobs.len() / JOBS_WORTH_A_THREAD).min(MOST_THREADS) {
        0 | 1 => 1,
        wanted => thread::available_parallelism().map_or(1, usize::from).min(wanted),
    };
    let mut results = vec![String::new(); jobs.len()];
    thread::scope(|scope| {
        // A thread that cannot start leaves its share to the others.
        let start = |_| thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, take_jobs).ok();
        let helpers: Vec<_> = (1..threads).filter_map(start).collect();
        let own = take_jobs();
        let theirs =
            helpers.into_iter().flat_map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        own.into_iter().chain(theirs).for_each(|(index, result)| results[index] = result);
    });
    results
}
