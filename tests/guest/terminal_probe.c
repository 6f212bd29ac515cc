/* terminal_probe lines|keys|timed: shows what each read of the terminal gives, until the end. */
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct termios before, modes;
	struct winsize window;
	char bytes[100];
	ssize_t count;

	if (argc != 2 || tcgetattr(0, &before) < 0 || ioctl(0, TIOCGWINSZ, &window) < 0)
		return 2;
	modes = before;
	if (strcmp(argv[1], "lines") != 0) {
		modes.c_lflag &= ~(ICANON | ECHO | ISIG);
		modes.c_cc[VMIN] = strcmp(argv[1], "keys") == 0;
		modes.c_cc[VTIME] = !modes.c_cc[VMIN];
	}
	tcsetattr(0, TCSANOW, &modes);
	printf("ready %dx%d\n", window.ws_col, window.ws_row);
	while ((count = read(0, bytes, sizeof bytes)) > 0 && bytes[0] != 'q')
		printf("read %zd [%.*s]\n", count, (int)(count - (bytes[count - 1] == '\n')),
		       bytes);
	printf("end %zd\n", count);
	return tcsetattr(0, TCSANOW, &before);
}
