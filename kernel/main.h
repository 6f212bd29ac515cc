/* The start and the end. The first thread, a daemon, brings the system up and takes it down. */
#pragma once

/* Asks for the shutdown, and returns. The first status given is the one reported. */
void kernel_shut_down(int status);

/* ---- What the first thread calls, in this order. All may sleep. ---- */

/* Mounts the root and opens the terminal. Returns 0, or an error after a log_notice of why. */
int fs_start(void);

/* Starts /bin/init. Returns 0, or an error after a log_notice of why. */
int process_start_init(void);

/* Kills every process, and waits until all are gone and freed. */
void process_kill_all(void);

/* Writes everything out, and frees whatever the file system has allocated since fs_start. */
void fs_stop(void);
