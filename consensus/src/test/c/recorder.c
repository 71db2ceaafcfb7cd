/*
 * Preloaded into a process, writes each change that it makes to the files under $RECORDED to
 * $JOURNAL, in the order in which the changes took effect. FileCall.java reads that. A sync is
 * recorded and not done, since the test decides what a power cut keeps.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

/* The order of FileCall.Kind. */
enum { MKDIR, CREATE, LINK, RENAME, REMOVE, WRITE, TRUNCATE, SYNC };

#define REAL(name)                          \
  ({                                        \
    static __typeof__(&name) next;          \
    if (!next) {                            \
      next = dlsym(RTLD_NEXT, #name);       \
    }                                       \
    next;                                   \
  })

/* Held from before a change until it is in the journal. */
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
static const char *root;
static int journal;

static void require(int ok, const char *what) {
  if (!ok) {
    perror(what);
    abort();
  }
}

__attribute__((constructor)) static void open_journal(void) {
  const char *path = getenv("JOURNAL");
  require(path && getenv("RECORDED"), "JOURNAL and RECORDED must be set");
  journal = syscall(SYS_openat, AT_FDCWD, path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
  require(journal >= 0, path);
  root = getenv("RECORDED");
}

static int is_recorded(const char *path) {
  return root && strncmp(path, root, strlen(root)) == 0 && path[strlen(root)] == '/';
}

/* Takes the turn if the path is recorded. */
static int enter(const char *path) {
  return is_recorded(path) && pthread_mutex_lock(&turn) == 0;
}

static void leave(void) {
  int saved = errno;
  pthread_mutex_unlock(&turn);
  errno = saved;
}

static int name_of(int fd, char *path) {
  char link[32];
  struct stat file;
  if (fstat(fd, &file) || file.st_nlink == 0 || !(S_ISREG(file.st_mode) || S_ISDIR(file.st_mode))) {
    return 0;
  }
  sprintf(link, "/proc/self/fd/%d", fd);
  ssize_t length = readlink(link, path, PATH_MAX - 1);
  path[length < 0 ? 0 : length] = 0;
  return is_recorded(path);
}

/* The name is read again within the turn, since a rename may have come first. */
static int enter_fd(int fd, char *path) {
  if (!name_of(fd, path) || !enter(path)) {
    return 0;
  }
  if (!name_of(fd, path)) {
    leave();
    return 0;
  }
  return 1;
}

static void record(int kind, const char *path, int64_t number, const void *data, size_t length) {
  path += strlen(root) + 1;
  int64_t head[] = {kind, number, strlen(path), length};
  struct iovec parts[] = {{head, sizeof head}, {(void *)path, head[2]}, {(void *)data, length}};
  require(syscall(SYS_writev, journal, parts, 3) == (long)(sizeof head + head[2] + length),
          "the journal");
}

static void record_move(int kind, const char *from, const char *to) {
  require(is_recorded(to), "a file leaves the recorded directory");
  to += strlen(root) + 1;
  record(kind, from, 0, to, strlen(to));
}

/* Reads back what was written, so that all ways of writing are recorded alike. */
static void record_write(const char *path, off_t offset, size_t length) {
  char *data = malloc(length);
  int in = syscall(SYS_openat, AT_FDCWD, path, O_RDONLY);
  require(data && in >= 0 && pread(in, data, length, offset) == (ssize_t)length, path);
  record(WRITE, path, offset, data, length);
  close(in);
  free(data);
}

static int open_recorded(const char *path, int flags, mode_t mode) {
  int watched = (flags & (O_CREAT | O_TRUNC)) && enter(path);
  int existed = watched && access(path, F_OK) == 0;
  int fd = syscall(SYS_openat, AT_FDCWD, path, flags, mode);
  if (watched) {
    if (fd >= 0 && (!existed || (flags & O_TRUNC))) {
      record(existed ? TRUNCATE : CREATE, path, 0, "", 0);
    }
    leave();
  }
  return fd;
}

#define OPEN(name)                                                  \
  int name(const char *path, int flags, ...) {                      \
    va_list rest;                                                   \
    va_start(rest, flags);                                          \
    int has_mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE; \
    mode_t mode = has_mode ? va_arg(rest, mode_t) : 0;              \
    va_end(rest);                                                   \
    return open_recorded(path, flags, mode);                        \
  }

/* Defines a call that does the real one, and then `note` if it has changed a recorded file. */
#define WRAP(type, name, parameters, arguments, entered, note) \
  type name parameters {                                       \
    char own[PATH_MAX] __attribute__((unused));                \
    int watched = entered;                                     \
    type result = REAL(name) arguments;                        \
    if (watched) {                                             \
      if (result >= 0) {                                       \
        note;                                                  \
      }                                                        \
      leave();                                                 \
    }                                                          \
    return result;                                             \
  }

#define WRITES(name, parameters, arguments, offset) \
  WRAP(ssize_t, name, parameters, arguments, enter_fd(fd, own), record_write(own, offset, result))
#define BEHIND (lseek(fd, 0, SEEK_CUR) - result)

#define TRUNCATES(name) \
  WRAP(int, name, (int fd, off_t size), (fd, size), enter_fd(fd, own), \
       record(TRUNCATE, own, size, "", 0))

#define REMOVES(name) \
  WRAP(int, name, (const char *path), (path), enter(path), record(REMOVE, path, 0, "", 0))

#define MOVES(name, kind) \
  WRAP(int, name, (const char *from, const char *to), (from, to), enter(from), \
       record_move(kind, from, to))

OPEN(open)
OPEN(open64)
WRITES(write, (int fd, const void *data, size_t n), (fd, data, n), BEHIND)
WRITES(writev, (int fd, const struct iovec *parts, int n), (fd, parts, n), BEHIND)
WRITES(pwrite, (int fd, const void *data, size_t n, off_t at), (fd, data, n, at), at)
WRITES(pwrite64, (int fd, const void *data, size_t n, off_t at), (fd, data, n, at), at)
WRITES(sendfile64, (int fd, int in, off_t *from, size_t n), (fd, in, from, n), BEHIND)
WRITES(copy_file_range, (int in, off_t *from, int fd, off_t *at, size_t n, unsigned flags),
       (in, from, fd, at, n, flags), at ? *at - result : BEHIND)
TRUNCATES(ftruncate)
TRUNCATES(ftruncate64)
REMOVES(unlink)
REMOVES(rmdir)
REMOVES(remove)
MOVES(rename, RENAME)
MOVES(link, LINK)
WRAP(int, mkdir, (const char *path, mode_t mode), (path, mode), enter(path),
     record(MKDIR, path, 0, "", 0))

int fsync(int fd) {
  char path[PATH_MAX];
  if (enter_fd(fd, path)) {
    record(SYNC, path, 0, "", 0);
    leave();
  }
  return 0;
}

int fdatasync(int fd) {
  return fsync(fd);
}
