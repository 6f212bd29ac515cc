/* The part of Linux's i386 interface that open files and the terminal keep as their own state. */
#pragma once

#include "lib/types.h"

/* ---- open(2), lseek(2), poll(2) ---- */

#define O_RDONLY    00
#define O_WRONLY    01
#define O_RDWR      02
#define O_ACCMODE   03
#define O_CREAT     0100
#define O_EXCL      0200
#define O_NOCTTY    0400
#define O_TRUNC     01000
#define O_APPEND    02000
#define O_NONBLOCK  04000
#define O_DSYNC     010000 /* O_SYNC includes it */
#define O_LARGEFILE 0100000
#define O_DIRECTORY 0200000
#define O_NOFOLLOW  0400000
#define O_CLOEXEC   02000000
#define O_PATH      010000000
#define O_TMPFILE   020000000

#define POLLIN     0x001
#define POLLPRI    0x002
#define POLLOUT    0x004
#define POLLERR    0x008
#define POLLHUP    0x010
#define POLLNVAL   0x020
#define POLLRDNORM 0x040
#define POLLWRNORM 0x100

/* clang-format off */
enum { SEEK_SET, SEEK_CUR, SEEK_END, SEEK_DATA, SEEK_HOLE };

/* ---- termios(3), ioctl_tty(2) ---- */

enum {
	TCGETS = 0x5401, TCSETS, TCSETSW, TCSETSF, TCSBRK = 0x5409, TCXONC, TCFLSH,
	TIOCSCTTY = 0x540E, TIOCGPGRP, TIOCSPGRP, TIOCOUTQ, TIOCGWINSZ = 0x5413, TIOCSWINSZ,
	FIONREAD = 0x541B, FIONBIO = 0x5421, TIOCNOTTY, TIOCGSID = 0x5429, FIONCLEX = 0x5450, FIOCLEX
};
enum { TCIFLUSH, TCOFLUSH, TCIOFLUSH };
enum { VINTR, VQUIT, VERASE, VKILL, VEOF, VTIME, VMIN, VSUSP = 10, VEOL, VWERASE = 14, NCCS = 19 };

enum { INLCR = 0100, IGNCR = 0200, ICRNL = 0400, IUTF8 = 040000 };	/* input */
enum { OPOST = 01, ONLCR = 04 };					/* output */
enum { B38400 = 017, CS8 = 060, CREAD = 0200 };				/* control */
enum {									/* local */
	ISIG = 01, ICANON = 02, ECHO = 010, ECHOE = 020, ECHOK = 040, ECHONL = 0100, NOFLSH = 0200,
	TOSTOP = 0400, ECHOCTL = 01000, ECHOKE = 04000, IEXTEN = 0100000
};
/* clang-format on */

struct termios {
	uint32_t input, output, control, local;
	uint8_t discipline;
	uint8_t keys[NCCS]; /* 0 turns one off */
};

struct winsize {
	uint16_t rows, columns, width, height;
};
