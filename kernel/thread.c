/* Making, switching and ending threads. */
#include "kernel/cpu/stack.h"
#include "kernel/hooks.h"
#include "kernel/scheduler.h"
#include "lib/log.h"
#include "mm/pagetable.h"

/* What switch_stacks leaves on a stack that is not running. */
struct switch_frame {
	uint32_t ebx, esi, edi, ebp;
	void (*return_address)(void);
};

/* In switch.S. */
void switch_stacks(uint32_t *save_esp, uint32_t new_esp);
void switch_to_new_thread(void);

/* Stands for the boot code, until the first switch. */
static struct thread boot_thread = { .name = "boot", .state = THREAD_RUNNING };

struct list threads = LIST_EMPTY(threads);
struct thread *current_thread = &boot_thread;
struct job *current_job;
uint32_t thread_limit;
void (*switch_hook)(void);

/* Whose FPU registers and segments are in the CPU. Daemons use neither, and leave them there. */
static struct thread *user_state_owner;

/* A thread cannot free the stack that it runs on. The next to run does so. */
static struct thread *exited;

void thread_init(void)
{
	thread_limit = stack_init();
	sleep_init();
}

static struct thread *thread_alloc(struct job *job, const char *name, void (*body)(void))
{
	char *stack = stack_alloc();

	if (!stack)
		return NULL;

	struct thread *thread = (struct thread *)(stack + STACK_SIZE) - 1;
	struct switch_frame *frame = (struct switch_frame *)thread - 1;
	*frame = (struct switch_frame){ .return_address = switch_to_new_thread };
	*thread = (struct thread){
		.job = job, .name = name, .body = body, .saved_esp = (uintptr_t)frame
	};
	list_append(&threads, &thread->sibling);
	return thread;
}

struct thread *thread_create(struct job *job, void (*body)(void))
{
	struct thread *thread = thread_alloc(job, NULL, body);

	if (!thread)
		return NULL;
	thread->segments = current_thread->segments;
	thread->user = current_thread->user;
	fpu_save(&thread->fpu);
	return thread;
}

void thread_start(struct thread *thread)
{
	scheduler_make_ready(thread);
}

void daemon_start(const char *name, void (*body)(void))
{
	struct thread *thread = thread_alloc(NULL, name, body);

	if (!thread)
		panic("no memory for the %s daemon", name);
	thread_start(thread);
}

bool daemon_is_running(void)
{
	return current_thread->name != NULL;
}

void thread_destroy(struct thread *thread)
{
	list_remove(&thread->sibling);
	stack_free((char *)(thread + 1) - STACK_SIZE);
}

void thread_exit(void)
{
	exited = current_thread;
	exited->job = NULL;
	exited->state = THREAD_SLEEPING;
	current_job = NULL;
	user_state_owner = NULL;
	scheduler_block();
	panic("a thread ran after it had exited");
}

void thread_reset_user(uaddr_t entry, uaddr_t stack)
{
	current_thread->user = (struct trap_frame){
		.eip = entry,
		.esp = stack,
		.eflags = EFLAGS_INTERRUPT,
		.cs = USER_CS,
		.ss = USER_DS,
		.ds = USER_DS,
		.es = USER_DS,
	};
	fpu_reset();
	current_thread->segments = (struct segments){ 0 };
	segments_load(&current_thread->segments);
}

static void load_user_state(struct thread *thread)
{
	if (thread->job->space)
		pagetable_switch(thread->job->space);
	if (thread == user_state_owner)
		return;
	if (user_state_owner)
		fpu_save(&user_state_owner->fpu);
	user_state_owner = thread;
	fpu_load(&thread->fpu);
	segments_load(&thread->segments);
	if (switch_hook)
		switch_hook();
	segment_set_kernel_stack(&thread->user + 1);
}

static void free_exited(void)
{
	if (exited)
		thread_destroy(exited);
	exited = NULL;
}

void thread_switch(struct thread *next)
{
	struct thread *previous = current_thread;

	current_thread = next;
	current_job = next->job;
	if (next->job)
		load_user_state(next);
	if (next == previous)
		return;
	switch_stacks(&previous->saved_esp, next->saved_esp);
	free_exited();
}

void thread_begin(void)
{
	free_exited();
	if (current_thread->body)
		current_thread->body();
	ASSERT(current_job);
	trap_leave(&current_thread->user);
}
