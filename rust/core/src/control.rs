//! Stopping and progress: how a running kernel hears from its caller, and speaks to it.

use std::cell::Cell;
use std::collections::TryReserveError;
use std::time::{Duration, Instant};

/// Units of work, of roughly a nanosecond to ten each, between two looks at the clock.
const WORK_PER_CHECK: usize = 1 << 17;
/// Asking the observer may mean waiting for Python's lock, so it is done sparingly.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Why a kernel gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    TimeLimit,
    Interrupted,
    OutOfMemory,
}

impl From<TryReserveError> for Stop {
    fn from(_: TryReserveError) -> Self {
        Stop::OutOfMemory
    }
}

/// How far a kernel has come: `done` units of `stage`, out of `total` if that is known.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub stage: &'static str,
    pub done: u64,
    pub total: Option<u64>,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
}

impl Progress {
    pub fn new(stage: &'static str, done: u64, total: Option<u64>) -> Self {
        Self {
            stage,
            done,
            total,
            ..Self::default()
        }
    }
}

/// The caller's side. Either method stops the kernel by returning an error.
pub trait Observer {
    fn poll(&self) -> Result<(), Stop>;
    fn report(&self, progress: &Progress) -> Result<(), Stop>;
}

/// Belongs to the thread that called the kernel. Workers never see it: see [`crate::parallel`].
pub struct Control<'a> {
    threads: usize,
    deadline: Option<Instant>,
    observer: Option<&'a dyn Observer>,
    work: Cell<usize>,
    next_poll: Cell<Instant>,
}

impl<'a> Control<'a> {
    pub fn new(
        threads: usize,
        limit: Option<Duration>,
        observer: Option<&'a dyn Observer>,
    ) -> Self {
        let now = Instant::now();
        Self {
            threads: threads.max(1),
            deadline: limit.and_then(|limit| now.checked_add(limit)),
            observer,
            work: Cell::new(0),
            next_poll: Cell::new(now + POLL_INTERVAL),
        }
    }

    /// One thread, no limit and nobody watching.
    pub fn unlimited() -> Self {
        Self::new(1, None, None)
    }

    /// For the work that turns what a kernel holds into an answer, once time is up.
    pub fn without_deadline(&self) -> Self {
        Self::new(self.threads, None, self.observer)
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Counts `work` elementary steps, and now and then checks whether to stop.
    #[inline(always)]
    pub fn tick(&self, work: usize) -> Result<(), Stop> {
        let work = self.work.get() + work;
        self.work.set(work);
        if work < WORK_PER_CHECK {
            return Ok(());
        }
        self.check()
    }

    #[cold]
    pub fn check(&self) -> Result<(), Stop> {
        self.work.set(0);
        let now = Instant::now();
        if let Some(observer) = self.observer
            && now >= self.next_poll.get()
        {
            self.next_poll.set(now + POLL_INTERVAL);
            observer.poll()?;
        }
        match self.deadline {
            Some(deadline) if now >= deadline => Err(Stop::TimeLimit),
            _ => Ok(()),
        }
    }

    /// Every report reaches the user's callback, so send one for each round, not each pivot.
    pub fn report(&self, progress: Progress) -> Result<(), Stop> {
        if let Some(observer) = self.observer {
            observer.report(&progress)?;
        }
        self.check()
    }
}
