/* Runs one function on several threads. */
#pragma once

/* The number of processors that this process may use. */
int threads_available(void);

/* Calls `work` with the indices 0 to count - 1 at once, and returns when all calls have. Index 0
 * runs on the calling thread. If the system refuses a thread its call is left out, so the calls
 * must share their work and not divide it by index. */
void threads_run(int count, void (*work)(void *context, int index), void *context);
