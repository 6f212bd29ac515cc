/* The scanner: the daemon that moves the clock's hands, or steps whichever policy is in force. */
#pragma once

void scanner_run(void);
