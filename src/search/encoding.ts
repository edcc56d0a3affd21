/** The records that `ThreadTables` writes and `Expander` reads, as offsets into typed arrays. */

/** What is known of one local state before it moves. */
export const enum Info {
  Flags,
  /** The field of the cell that it next reads, or sleeps on; -1 for none. */
  Field,
  /** For partial-order reduction, masks of cells: those that its next step or a flush touches, and may write. */
  Access,
  Writes,
  FutureReads,
  FutureWrites,
  /** The cells that it may read before it writes them, and those that it has to write before it can finish. */
  LiveCells,
  Overwrites,
  /** How many buffered stores could reach memory next. */
  Flushes,
  /** The field among whose waiters it is; -1 for none. */
  Futex,
  /** The offsets of its `Run` entries for the first few values, so that most steps need no hashing. */
  Runs,
  SizeBits = 5,
  Size = 1 << SizeBits,
}

export const enum Is {
  Able = 1,
  Reading = 2,
  /** Its oldest buffered store is one that nothing else can see. */
  Hiding = 4,
  Inside = 8,
  Halted = 16,
  Faulty = 32,
  /** At an assertion that needs the whole state. */
  Watched = 64,
  Unborn = 128,
  Linked = 256,
  HoldingCpu = 512,
  Waiting = 1024,
  /** Not `Able`, but it may take a spurious step. */
  Restless = 2048,
  /** Its next step would end the run. */
  Ending = 4096,
  /** Its next access may race. */
  Racing = 8192,
  Flushing = 16384,
}

/** What can happen to a local state. With the state, it makes the first half of a memo key. */
export const enum Event {
  /** The second half is the value read. */
  Run,
  /** Another outcome of a `Run`, whose entry it follows. It is never looked up. */
  Alternative,
  /** The second half picks the buffered store. */
  Flush,
  /** The second half is the field stored to. */
  SeeStore,
  Unpark,
  FutexWake,
  Count = Info.Size,
}

/** A memoised transition. */
export const enum Entry {
  Key,
  Argument,
  Next,
  /** The field that it writes, or -1. */
  Field,
  Value,
  Flags,
  /** The cells that are dead after it, unless another thread needs them. */
  Dying,
  Steps,
  /** The slot that it unparks, or the field of the futex that it wakes. */
  Target,
  Size,
}

/** The low bits are those of a `Label`. */
export const enum Does {
  Progress = 32,
  Enter = 64,
  /** Owed by no fair run, and no way out of a deadlock. */
  Spurious = 128,
  Flush = 256,
  /** Flushes a store that is not the thread's oldest. */
  Overtake = 512,
  /** Of a free loop: takes its branch either way, takes it for another lap, or lets its counter be set afresh. */
  Guess = 1024,
  Lap = 2048,
  Renew = 4096,
  /** Changes nothing. On a `Run`, this is so of all its alternatives. */
  Spin = 1 << 13,
  /** May be taken only where every other transition is taken too. On a `Run`, this is so of it or of an alternative. */
  Stick = 1 << 14,
  /** The next entry is an alternative to this one. */
  Branch = 1 << 15,
  Unpark = 1 << 16,
  WakeFutex = 1 << 17,
  WakeAll = 1 << 18,
  /** Changes nothing but its thread's own state, makes no progress, and has no real alternative that leads elsewhere. */
  Quiet = 1 << 19,
  /** Every loop of quiet transitions has one of these. */
  Wait = 1 << 20,
  /** Reads at an await, and so may be taken alone where only safety is at stake. */
  Await = 1 << 21,
}

/** An edge: the mover's slot and the low `Does` bits. In a batch, one more than the slot that it wakes comes above them. */
export const enum Label {
  Slot = 31,
  Does = 0x1fe0,
  Edge = 0xffff,
  WokenShift = 16,
}

/** What a state shows at a glance. */
export const enum Shows {
  TwoInside = 1,
  Fault = 2,
  /** Every thread has halted, or the run may end here. */
  AllHalted = 4,
  Assertion = 8,
  /** Set for every state. */
  Anything = 16,
  TwoRacing = 32,
  /** Some thread is unfinished, and but for spurious steps, each that can move only goes round a quiet loop. */
  Stuck = 64,
}

/** Cells beyond this many share the last bit of a mask. Bit 0 is the scheduler's. */
export const MASKED_CELLS = 29;
