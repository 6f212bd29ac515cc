/*
 * Stride scheduling. Each process has a pass, which grows with the CPU time that it uses: the
 * nicer it is, the faster. The lowest pass runs next, for one time slice, so every process gets a
 * share in proportion to its tickets (20 - nice) and none starves. One that has slept is a little
 * behind the others, and takes the CPU from them at once. Daemons come before all processes.
 */
#include "kernel/scheduler.h"

#include "lib/log.h"
#include "lib/setting.h"

#define USUAL_TICKETS 20
#define STRIDE_SCALE  4096u
#define USUAL_TICK    (TICK_NS * (STRIDE_SCALE / USUAL_TICKETS)) /* what a tick adds to a pass */
#define SLEEPERS_LEAD (2 * USUAL_TICK)
#define GENERATIONS   32 /* that are told apart */

static uint32_t slice_ticks = 4;
SETTING(slice_ticks, "slice", "A time slice, in ticks of 10 ms.", .min = 1, .max = 100);

static uint32_t switch_always;
SETTING(switch_always, "switch",
	"Let another thread run wherever the kernel might sleep, to bring out races.",
	.words = WORDS("normal", "always"));

bool scheduler_wants_cpu;
uint64_t scheduler_user_cycles;

static struct list ready_daemons = LIST_EMPTY(ready_daemons);
static struct list ready_processes = LIST_EMPTY(ready_processes); /* by pass */
static struct list *last_inserted = &ready_processes;
static uint32_t ready_count, ready_in_generation[GENERATIONS];

static uint64_t least_pass = SLEEPERS_LEAD; /* among those that want the CPU; it never falls */
static bool overtaken; /* a sleeper with a lower pass than the running process has woken */
static bool in_interrupt, idling;

static struct cpu_usage totals;
static uint64_t process_ns, charged_until_ns;

static uint64_t pass_at(const struct list *link)
{
	return container_of(link, struct thread, link)->pass;
}

static uint32_t generation_of(const struct job *job)
{
	return MIN(job->generation, GENERATIONS - 1);
}

/*
 * A share for each process would give a fork bomb of 500 all but 0.2% of the CPU. So in a crowd, a
 * process's time counts more, the more of its own and of older generations want the CPU too.
 */
static uint32_t crowding(const struct job *job)
{
	uint32_t crowd = 0;

	for (uint32_t i = 0; ready_count > CROWD && i <= generation_of(job); i++)
		crowd += ready_in_generation[i];
	return MAX(crowd / CROWD, 1);
}

static void charge_job(struct thread *thread, uint64_t ns)
{
	thread->job->cpu_ns += ns;
	thread->pass +=
		ns * (STRIDE_SCALE / (USUAL_TICKETS - thread->job->nice) * crowding(thread->job));

	uint64_t least = thread->pass;
	if (!list_is_empty(&ready_processes))
		least = MIN(least, pass_at(ready_processes.next));
	least_pass = MAX(least_pass, least);
}

/* Books the time since the last call. */
static void charge(void)
{
	uint64_t now = clock_ns(), ns = now - charged_until_ns;

	charged_until_ns = now;
	*(idling ? &totals.idle_ns : daemon_is_running() ? &totals.daemon_ns : &process_ns) += ns;
	if (current_job)
		charge_job(current_thread, ns);
}

/*
 * A thread that has slept belongs at the front, and one whose slice is over at the back. Else the
 * search starts where the last one ended, since those that one tick wakes belong side by side.
 */
static void insert_by_pass(struct thread *thread)
{
	struct list *head = &ready_processes, *after = last_inserted;

	if (list_is_empty(head) || thread->pass < pass_at(head->next))
		after = head;
	else if (thread->pass >= pass_at(head->prev))
		after = head->prev;
	while (after != head && pass_at(after) > thread->pass)
		after = after->prev;
	while (after->next != head && pass_at(after->next) <= thread->pass)
		after = after->next;
	list_prepend(after, &thread->link);
	last_inserted = &thread->link;
}

static void enqueue(struct thread *thread)
{
	thread->state = THREAD_READY;
	ready_count++;
	if (thread->job) {
		ready_in_generation[generation_of(thread->job)]++;
		insert_by_pass(thread);
	} else {
		list_append(&ready_daemons, &thread->link);
	}
}

/* Takes the most urgent thread off its queue. There must be one. */
static struct thread *dequeue(void)
{
	struct list *queue = list_is_empty(&ready_daemons) ? &ready_processes : &ready_daemons;
	struct thread *thread = container_of(queue->next, struct thread, link);

	if (last_inserted == &thread->link)
		last_inserted = &ready_processes;
	list_remove(&thread->link);
	ready_count--;
	if (thread->job)
		ready_in_generation[generation_of(thread->job)]--;
	return thread;
}

static void run(struct thread *thread)
{
	thread->state = THREAD_RUNNING;
	if (thread->job && !thread->job->slice_left)
		thread->job->slice_left = slice_ticks;
	totals.switches += thread != current_thread;
	overtaken = false;
	scheduler_wants_cpu = !list_is_empty(&ready_daemons);
	thread_switch(thread);
}

void scheduler_make_ready(struct thread *thread)
{
	if (thread->state == THREAD_NEW) {
		charge();
		thread->pass = current_thread->pass; /* so forking wins no time */
	}
	thread->pass = MAX(thread->pass, least_pass - SLEEPERS_LEAD);
	enqueue(thread);

	/* A process may go on with its work, such as filling a pipe, until an interrupt. */
	if (!thread->job)
		scheduler_wants_cpu = true;
	else if (current_job && thread->pass < current_thread->pass)
		overtaken = true;
}

/* There is no idle thread: the CPU waits on the stack of whichever thread ran last. */
static void idle(void)
{
	current_job = NULL;
	idling = true;
	for (load_idle(); !ready_count; load_idle())
		__asm__ volatile("sti; hlt; cli"
				 :
				 :
				 : "memory"); /* no interrupt can part the first two */
	charge();
	idling = false;
}

void scheduler_block(void)
{
	ASSERT(!in_interrupt && !idling);
	charge();
	if (!ready_count)
		idle();
	run(dequeue());
}

void scheduler_start(void)
{
	scheduler_block();
	panic("the boot code ran again");
}

void scheduler_preempt(void)
{
	charge();
	enqueue(current_thread);

	struct thread *next = dequeue();
	current_thread->preemptions += next != current_thread;
	run(next);
}

void thread_yield(void)
{
	if (!ready_count)
		return;
	charge();

	struct thread *next = dequeue();
	enqueue(current_thread);
	run(next);
}

static void take_interrupts(void)
{
	__asm__ volatile("sti; nop; cli" : : : "memory");
}

void may_sleep(void)
{
	ASSERT(!in_interrupt && !idling);
	if (switch_always && totals.switches) {
		take_interrupts();
		thread_yield();
	}
}

void thread_pause(void)
{
	may_sleep();
	take_interrupts();
	if (scheduler_wants_cpu)
		scheduler_preempt();
}

void scheduler_interrupt_begins(void)
{
	in_interrupt = true;
	totals.interrupts++;
}

void scheduler_interrupt_ends(void)
{
	in_interrupt = false;
	scheduler_wants_cpu |= overtaken;
}

void scheduler_tick(void)
{
	charge();
	if (current_job && (!current_job->slice_left || !--current_job->slice_left))
		scheduler_wants_cpu = true;
}

void thread_times(const struct thread *thread, uint64_t *user_ns, uint64_t *system_ns)
{
	charge();
	*user_ns = MIN(clock_cycles_to_ns(thread->job->user_cycles), thread->job->cpu_ns);
	*system_ns = thread->job->cpu_ns - *user_ns;
}

void scheduler_usage(struct cpu_usage *usage)
{
	charge();
	*usage = totals;
	usage->user_ns = MIN(clock_cycles_to_ns(scheduler_user_cycles), process_ns);
	usage->system_ns = process_ns - usage->user_ns;
}
