/* Calls about the machine as a whole, and about its one user, who is root. */
#include "kernel/load_average.h"
#include "kernel/main.h"
#include "kernel/process/process.h"
#include "kernel/random.h"
#include "kernel/syscall/syscall.h"
#include "lib/string.h"
#include "mm/measure/vm.h"

#define RANDOM_MAX MIB /* bytes from one call */

/* Programs read the first and third to learn which calls they may expect. */
SYSCALL(122, uname, uaddr_t user_name)
{
	static const struct utsname name = {
		"Linux", "twohand", "6.1.0-twohand", "Twohand", "i686", "(none)",
	};

	return copy_to_user(user_name, &name, sizeof name);
}

#define SYSINFO_LOAD_ONE 65536

static uint32_t scaled_load(int which)
{
	return load_averages[which] * (SYSINFO_LOAD_ONE / LOAD_ONE);
}

SYSCALL(116, sysinfo, uaddr_t user_info)
{
	struct vm_totals totals;

	vm_count(&totals);
	struct sysinfo info = {
		.uptime = (uint32_t)DIVIDE_UP(clock_ns(), NS_PER_SECOND),
		.loads = { scaled_load(0), scaled_load(1), scaled_load(2) },
		.total_ram = totals.total,
		.free_ram = totals.free,
		.shared_ram = totals.shared,
		.total_swap = totals.swap_total,
		.free_swap = totals.swap_free,
		.processes = (uint16_t)process_count,
		.unit = PAGE_SIZE,
	};
	return copy_to_user(user_info, &info, sizeof info);
}

SYSCALL(355, getrandom, uaddr_t buffer, size_t size, uint32_t flags)
{
	uint8_t bytes[256];

	if (flags & ~GRND_FLAGS)
		return -EINVAL;
	size = MIN(size, RANDOM_MAX);
	for (size_t done = 0; done < size; done += sizeof bytes) {
		size_t piece = MIN(size - done, sizeof bytes);
		random_fill(bytes, piece);
		if (copy_to_user(buffer + done, bytes, piece))
			return done ? (int)done : -EFAULT;
	}
	return (int)size;
}

SYSCALL(172, prctl, int option, uaddr_t user_name)
{
	char name[PROCESS_NAME_SIZE] = "";

	if (option == PR_GET_NAME) {
		string_copy(name, current_job->name, sizeof name);
		return copy_to_user(user_name, name, sizeof name);
	}
	if (option != PR_SET_NAME)
		return -EINVAL;
	if (copy_string_from_user(name, user_name, sizeof name - 1) == -EFAULT)
		return -EFAULT;
	process_set_name(process_current(), name);
	return 0;
}

/* Every kind of reboot ends in the same orderly shutdown, which kills the caller too. */
SYSCALL(88, reboot, uint32_t magic, uint32_t magic_too, uint32_t command)
{
	if (magic != REBOOT_MAGIC || magic_too != REBOOT_MAGIC_TOO ||
	    (command != REBOOT_RESTART && command != REBOOT_HALT && command != REBOOT_POWER_OFF))
		return -EINVAL;
	kernel_shut_down(0);
	process_exit(CLD_EXITED, 0);
}

#define ROOT_ID 0
#define SAME_ID (-1)

#define GETS_ID(number, name)                                                                      \
	SYSCALL(number, name, void)                                                                \
	{                                                                                          \
		return ROOT_ID;                                                                    \
	}

#define SETS_ID(number, name)                                                                      \
	SYSCALL(number, name, int id)                                                              \
	{                                                                                          \
		return id == ROOT_ID ? 0 : -EPERM;                                                 \
	}

GETS_ID(199, getuid32)
GETS_ID(200, getgid32)
GETS_ID(201, geteuid32)
GETS_ID(202, getegid32)
SETS_ID(213, setuid32)
SETS_ID(214, setgid32)

SYSCALL(209, getresuid32, uaddr_t real, uaddr_t effective, uaddr_t saved)
{
	const size_t size = sizeof(uint32_t);

	if (clear_user(real, size) || clear_user(effective, size) || clear_user(saved, size))
		return -EFAULT;
	return 0;
}

SYSCALL(211, getresgid32, uaddr_t real, uaddr_t effective, uaddr_t saved)
{
	return sys_getresuid32(real, effective, saved);
}

static bool stays_root(int id)
{
	return id == ROOT_ID || id == SAME_ID;
}

SYSCALL(208, setresuid32, int real, int effective, int saved)
{
	return stays_root(real) && stays_root(effective) && stays_root(saved) ? 0 : -EPERM;
}

SYSCALL(210, setresgid32, int real, int effective, int saved)
{
	return sys_setresuid32(real, effective, saved);
}

/* Root is in no further groups. */
SYSCALL(205, getgroups32, int size)
{
	return size < 0 ? -EINVAL : 0;
}
