/* Paths, names and what stat says. Each case works in a new directory of its own. */
#define _FILE_OFFSET_BITS 64
#include "files.h"

#include <dirent.h>
#include <limits.h>
#include <sys/statfs.h>

CASE(open_creates_only_when_asked)
{
	enter_new_directory();
	CHECK_ERRNO(open("a", O_RDONLY), ENOENT);
	umask(027);
	CHECK(open("a", O_CREAT | O_EXCL | O_WRONLY, 0666) >= 0);
	CHECK_EQ(status_at("a").st_mode, S_IFREG | 0640);
	CHECK_ERRNO(open("a", O_CREAT | O_EXCL | O_WRONLY, 0666), EEXIST);
	CHECK_ERRNO(open("missing/a", O_CREAT | O_WRONLY, 0666), ENOENT);
}

CASE(a_file_is_not_a_directory)
{
	enter_new_directory();
	put_text("a", "");
	CHECK_ERRNO(open("a/", O_RDONLY), ENOTDIR);
	CHECK_ERRNO(open("a/b", O_RDONLY), ENOTDIR);
	CHECK_ERRNO(open("a", O_DIRECTORY), ENOTDIR);
	CHECK_ERRNO(chdir("a"), ENOTDIR);
	CHECK_ERRNO(rmdir("a"), ENOTDIR);
	CHECK_ERRNO(unlink("a/"), ENOTDIR);
}

CASE(a_directory_is_not_a_file)
{
	char byte;

	enter_new_directory();
	CHECK_EQ(mkdir("d", 0755), 0);
	CHECK_ERRNO(open("d", O_WRONLY), EISDIR);
	CHECK_ERRNO(open("new/", O_CREAT | O_WRONLY, 0666), EISDIR);
	CHECK_ERRNO(read(open("d", O_RDONLY), &byte, 1), EISDIR);
	CHECK_ERRNO(unlink("d"), EISDIR);
	CHECK_ERRNO(truncate("d", 0), EISDIR);
	CHECK_ERRNO(link("d", "e"), EPERM);
}

CASE(names_and_paths_have_limits)
{
	static char name[PATH_MAX + 1];

	enter_new_directory();
	memset(name, 'n', NAME_MAX);
	put_text(name, "longest");
	CHECK_TEXT(name, "longest");
	name[NAME_MAX] = 'n';
	CHECK_ERRNO(mkdir(name, 0755), ENAMETOOLONG);
	memset(name, '/', PATH_MAX - 1);
	CHECK_EQ(access(name, F_OK), 0);
	name[PATH_MAX - 1] = '/';
	CHECK_ERRNO(access(name, F_OK), ENAMETOOLONG);
	CHECK_ERRNO(access("", F_OK), ENOENT);
}

CASE(symbolic_links_are_followed)
{
	char target[200] = "", seen[sizeof target] = "";

	enter_new_directory();
	CHECK_EQ(mkdir("d", 0755), 0);
	put_text("d/a", "found");
	while (strlen(target) < 100)
		strcat(target, "./");
	CHECK_EQ(symlink(strcat(target, "d"), "long"), 0);
	CHECK_EQ(symlink("../long/a", "d/short"), 0);
	CHECK_TEXT("long/short", "found");
	CHECK_EQ(readlink("long", seen, sizeof seen), strlen(target));
	CHECK_EQ(strcmp(seen, target), 0);
	CHECK_EQ(readlink("long", seen, 3), 3);
	CHECK(S_ISLNK(status_at("long").st_mode) && S_ISDIR(status_at("long/").st_mode));
	CHECK_ERRNO(open("d/short", O_RDONLY | O_NOFOLLOW), ELOOP);
	CHECK_ERRNO(readlink("d", seen, sizeof seen), EINVAL);
}

CASE(a_loop_of_links_ends)
{
	enter_new_directory();
	CHECK_EQ(symlink("a", "b") | symlink("b", "a"), 0);
	CHECK_ERRNO(open("a", O_RDONLY), ELOOP);
}

CASE(creating_through_a_dangling_link_makes_its_target)
{
	enter_new_directory();
	CHECK_EQ(symlink("target", "link"), 0);
	CHECK_ERRNO(open("link", O_CREAT | O_EXCL | O_WRONLY, 0666), EEXIST);
	put_text("link", "through");
	CHECK_TEXT("target", "through");
}

CASE(a_file_lasts_as_long_as_any_of_its_names)
{
	enter_new_directory();
	put_text("a", "kept");
	CHECK_EQ(link("a", "b"), 0);
	CHECK_EQ(status_at("a").st_nlink, 2);
	CHECK_EQ(rename("a", "b"), 0); /* two names of one file: nothing happens */
	CHECK_EQ(unlink("a"), 0);
	CHECK_TEXT("b", "kept");
	CHECK_EQ(status_at("b").st_nlink, 1);
}

CASE(rename_replaces_a_file_that_stays_readable)
{
	char text[4] = "";

	enter_new_directory();
	put_text("a", "new");
	put_text("b", "old");
	int old = open("b", O_RDONLY);
	CHECK_ERRNO(renameat2(AT_FDCWD, "a", AT_FDCWD, "b", RENAME_NOREPLACE), EEXIST);
	CHECK_EQ(rename("a", "b"), 0);
	CHECK_TEXT("b", "new");
	CHECK_ERRNO(access("a", F_OK), ENOENT);
	CHECK_EQ(read(old, text, 3), 3);
	CHECK_EQ(strcmp(text, "old"), 0);
}

CASE(a_moved_directory_takes_its_inhabitants_along)
{
	char path[PATH_MAX];

	enter_new_directory();
	int top = open(".", O_PATH);
	CHECK_EQ(mkdir("a", 0755) | mkdir("a/b", 0755) | mkdir("c", 0755), 0);
	put_text("c/marker", "here");
	CHECK_EQ(chdir("a/b"), 0);
	CHECK_EQ(renameat(top, "a/b", top, "c/moved"), 0);
	CHECK_TEXT("../marker", "here");
	CHECK(getcwd(path, sizeof path) && strcmp(strstr(path, "/c/"), "/c/moved") == 0);
	CHECK_EQ(status_at("..").st_nlink, 3);
	CHECK_EQ(status_at("../../a").st_nlink, 2);
	CHECK(!getcwd(path, 5) && errno == ERANGE);
}

CASE(rename_refuses_what_would_break_the_tree)
{
	enter_new_directory();
	CHECK_EQ(mkdir("a", 0755) | mkdir("a/b", 0755) | mkdir("empty", 0755), 0);
	put_text("file", "");
	CHECK_ERRNO(rename("a", "a/b/c"), EINVAL);
	CHECK_ERRNO(rename("empty", "a"), ENOTEMPTY);
	CHECK_ERRNO(rename("a/b", "a"), ENOTEMPTY);
	CHECK_ERRNO(rename("file", "empty"), EISDIR);
	CHECK_ERRNO(rename("empty", "file"), ENOTDIR);
	CHECK_ERRNO(rename("file", "/dev/file"), EXDEV);
	CHECK_ERRNO(rmdir("a"), ENOTEMPTY);
	CHECK_ERRNO(rmdir("empty/."), EINVAL);
	CHECK_EQ(rename("a", "empty"), 0);
	CHECK(S_ISDIR(status_at("empty/b").st_mode));
}

CASE(nothing_can_be_made_in_a_removed_directory)
{
	char path[PATH_MAX];

	enter_new_directory();
	CHECK_EQ(mkdir("d", 0755) || chdir("d") || rmdir("../d"), 0);
	CHECK_ERRNO(mkdir("x", 0755), ENOENT);
	CHECK(!getcwd(path, sizeof path) && errno == ENOENT);
}

CASE(each_name_is_listed_once_while_names_are_removed)
{
	enum {
		FILES = 600 /* several blocks of entries, and more inodes than the cache keeps */
	};
	static bool seen[FILES];
	char name[32];
	int count = 0;

	enter_new_directory();
	for (int i = 0; i < FILES; i++) {
		sprintf(name, "%d-of-many-files", i);
		put_text(name, name);
	}
	DIR *directory = opendir(".");
	for (struct dirent *entry; (entry = readdir(directory));) {
		if (entry->d_name[0] == '.')
			continue;
		CHECK(entry->d_type == DT_REG || entry->d_type == DT_UNKNOWN);
		CHECK(!seen[atoi(entry->d_name)]);
		seen[atoi(entry->d_name)] = true;
		CHECK_TEXT(entry->d_name, entry->d_name);
		CHECK_EQ(unlink(entry->d_name), 0);
		count++;
	}
	CHECK_EQ(count, FILES);
}

CASE(the_older_calls_agree_with_statx)
{
	struct stat64 old;
	struct statfs volume;

	enter_new_directory();
	put_text("a", "four");
	CHECK_EQ(syscall(SYS_stat64, "a", &old), 0);
	struct stat new = status_at("a");
	CHECK(old.st_ino == new.st_ino &&old.st_dev == new.st_dev &&old.st_mode == new.st_mode);
	CHECK(old.st_size == 4 && old.st_blocks == new.st_blocks &&old.st_mtime == new.st_mtime);
	CHECK_EQ(statfs("a", &volume), 0);
	CHECK(volume.f_namelen == NAME_MAX && volume.f_bfree < volume.f_blocks);
}

CASE(a_running_program_cannot_be_written)
{
	CHECK_ERRNO(open("/proc/self/exe", O_WRONLY), ETXTBSY);
}

CASE(a_bad_argument_changes_no_name)
{
	enter_new_directory();
	put_text("a", "kept");
	CHECK_ERRNO(syscall(SYS_rename, "a", NOWHERE), EFAULT);
	CHECK_ERRNO(syscall(SYS_symlink, NOWHERE, "b"), EFAULT);
	CHECK_ERRNO(syscall(SYS_stat64, "a", NOWHERE), EFAULT);
	CHECK_ERRNO(syscall(SYS_getdents64, open(".", O_RDONLY), NOWHERE, PAGE), EFAULT);
	CHECK_ERRNO(unlinkat(AT_FDCWD, "a", 1), EINVAL);
	CHECK_ERRNO(unlinkat(999, "a", 0), EBADF);
	CHECK_EQ(setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 3, 3 }), 0);
	CHECK_ERRNO(open("a", O_WRONLY | O_TRUNC), EMFILE);
	CHECK_EQ(status_at("a").st_size, 4);
	CHECK_ERRNO(access("b", F_OK), ENOENT);
}
