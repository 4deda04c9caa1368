//! Independent tasks on scoped threads.
//!
//! There is no pool: a pool's threads would be missing after `fork`, and starting a thread costs
//! little beside any job worth sharing.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use crate::control::{Control, Stop};

/// The elementary steps that repay starting a thread.
const WORK_PER_THREAD: usize = 1 << 18;

/// Runs `job` on each task, and returns the results in the tasks' order, whatever the threads.
///
/// `work` estimates the steps of all tasks together. The calling thread takes its share and checks
/// `control` between tasks, so a task should last a few milliseconds at most.
pub fn map<T: Send, R: Send>(
    control: &Control,
    work: usize,
    tasks: impl Iterator<Item = T> + Send,
    job: impl Fn(T) -> R + Sync,
) -> Result<Vec<R>, Stop> {
    let most_tasks = tasks.size_hint().1.unwrap_or(usize::MAX).max(1);
    let threads = control
        .threads()
        .min(work / WORK_PER_THREAD)
        .min(most_tasks);
    if threads <= 1 {
        let run = |task| control.check().map(|()| job(task));
        return tasks.map(run).collect();
    }
    let queue = Mutex::new(tasks.enumerate());
    let results = Mutex::new(Vec::new());
    let stopped = AtomicBool::new(false);
    let run_next = || {
        if stopped.load(Ordering::Relaxed) {
            return None;
        }
        let next = queue.lock().expect("no task panics").next();
        next.map(|(index, task)| {
            let result = job(task);
            results
                .lock()
                .expect("no task panics")
                .push((index, result));
        })
    };
    let outcome = on_threads(threads, &|| while run_next().is_some() {}, &|| {
        while run_next().is_some() {
            control
                .check()
                .inspect_err(|_| stopped.store(true, Ordering::Relaxed))?;
        }
        Ok(())
    });
    outcome?;
    let mut results = results.into_inner().expect("no task panics");
    results.sort_unstable_by_key(|&(index, _)| index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

/// Runs `caller` here and `worker` on the other threads. Not generic, so compiled once.
fn on_threads(
    threads: usize,
    worker: &(dyn Fn() + Sync),
    caller: &dyn Fn() -> Result<(), Stop>,
) -> Result<(), Stop> {
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, worker);
        }
        caller()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    #[test]
    fn results_keep_the_order_of_the_tasks() {
        let control = Control::new(4, None, None);
        let squares = map(&control, usize::MAX, 0..1000_u64, |x| x * x).unwrap();
        assert!(squares.into_iter().eq((0..1000).map(|x| x * x)));
    }

    #[test]
    fn an_expired_limit_stops_endless_tasks() {
        let control = Control::new(2, Some(Duration::ZERO), None);
        assert_eq!(
            map(&control, usize::MAX, 0.., |_: u64| ()),
            Err(Stop::TimeLimit)
        );
    }
}
