//! Independent tasks on scoped threads.
//!
//! There is no pool: a pool's threads would be missing after `fork`, and starting a thread costs
//! little beside any job worth sharing.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::control::{Control, Observer, Progress, Stop};

/// The elementary steps that repay starting a thread.
const WORK_PER_THREAD: usize = 1 << 18;
/// How often the calling thread looks at its control while it waits for long tasks.
const SUPERVISION: Duration = Duration::from_millis(10);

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
    Ok(in_order(results.into_inner().expect("no task panics")))
}

/// As [`map`], for tasks of any length. Each gets a control that stops it once `control` has.
pub fn map_long<T: Send, R: Send>(
    control: &Control,
    work: usize,
    tasks: impl ExactSizeIterator<Item = T> + Send,
    job: impl Fn(T, &Control) -> Result<R, Stop> + Sync,
) -> Result<Vec<R>, Stop> {
    let threads = control
        .threads()
        .min(work / WORK_PER_THREAD)
        .min(tasks.len());
    let (queue, halt) = (Mutex::new(tasks.enumerate()), Halt::default());
    let next = || queue.lock().expect("no task panics").next();
    let mut results = Vec::new();
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in (0..threads).filter(|_| threads > 1) {
            let (sender, next, job, halt) = (sender.clone(), &next, &job, &halt);
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                let control = Control::new(1, None, Some(halt));
                while let Some((index, task)) = next().filter(|_| halt.poll().is_ok()) {
                    let _ = sender.send((index, job(task, &control)));
                }
            });
        }
        drop(sender);
        let outcome = loop {
            match receiver.recv_timeout(SUPERVISION) {
                Ok((index, Ok(result))) => results.push((index, result)),
                Ok((_, Err(stop))) => break Err(stop),
                Err(RecvTimeoutError::Disconnected) => break Ok(()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(stop) = control.check() {
                break Err(stop);
            }
        };
        halt.0.store(true, Ordering::Relaxed);
        outcome
    })?;
    // What is left had no thread to run on.
    while let Some((index, task)) = next() {
        results.push((index, job(task, control)?));
    }
    Ok(in_order(results))
}

fn in_order<R>(mut results: Vec<(usize, R)>) -> Vec<R> {
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Tells workers that the calling thread has stopped.
#[derive(Default)]
struct Halt(AtomicBool);

impl Observer for Halt {
    fn poll(&self) -> Result<(), Stop> {
        match self.0.load(Ordering::Relaxed) {
            true => Err(Stop::Interrupted),
            false => Ok(()),
        }
    }

    fn report(&self, _: &Progress) -> Result<(), Stop> {
        Ok(())
    }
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

    #[test]
    fn results_keep_the_order_of_the_tasks() {
        let control = Control::new(4, None, None);
        let squares = map(&control, usize::MAX, 0..1000_u64, |x| x * x).unwrap();
        assert!(squares.into_iter().eq((0..1000).map(|x| x * x)));
        let squares = map_long(&control, usize::MAX, 0..1000, |x, _| Ok(x * x)).unwrap();
        assert!(squares.into_iter().eq((0..1000).map(|x| x * x)));
    }

    #[test]
    fn an_expired_limit_stops_endless_tasks() {
        let control = Control::new(2, Some(Duration::ZERO), None);
        assert_eq!(
            map(&control, usize::MAX, 0.., |_: u64| ()),
            Err(Stop::TimeLimit)
        );
        let endless = |_, control: &Control| (0..).try_for_each(|_: u64| control.tick(1));
        assert_eq!(
            map_long(&control, usize::MAX, 0..3, endless),
            Err(Stop::TimeLimit)
        );
    }
}
