/* POSIX threads, started for each run and joined at its end. */
#include "base/threads.h"

#include "base/common.h"
#include "base/limits.h"

#include <locale.h>
#include <pthread.h>
#include <sched.h>

typedef struct {
  pthread_t thread;
  void (*work)(void *, int);
  void *context;
  int index;
  locale_t locale; /* of the thread that started it */
} Worker;

int threads_available(void) {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed))
    return 1;

  int count = CPU_COUNT(&allowed);
  return CLAMP(count, 1, LIMIT_THREADS);
}

static void *run_worker(void *argument) {
  const Worker *worker = argument;
  uselocale(worker->locale);
  worker->work(worker->context, worker->index);
  return NULL;
}

void threads_run(int count, void (*work)(void *context, int index), void *context) {
  Worker workers[LIMIT_THREADS];
  int started = 1; /* the calling thread is the first */
  for (; started < MIN(count, LIMIT_THREADS); started++) {
    workers[started] =
        (Worker){.work = work, .context = context, .index = started, .locale = uselocale(NULL)};
    if (pthread_create(&workers[started].thread, NULL, run_worker, &workers[started]))
      break;
  }

  work(context, 0);
  for (int i = 1; i < started; i++)
    pthread_join(workers[i].thread, NULL);
}
