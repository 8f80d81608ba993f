/* The line from a double to the board that package fake acts out. */
#include <pthread.h>
#include <stdint.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { BOARD_RX = 0, BOARD_TX = 1 };
enum { BOARD_TIMEOUT = -1, BOARD_GONE = -2, BOARD_OVERFLOW = -4 }; /* as SoapySDR numbers them */
enum { BOARD_END = 2, BOARD_TIMED = 4 };

struct board { int socket; pthread_mutex_t mutex; };
struct request { char name[16]; int64_t way, n, flags; double value; int64_t bytes; };
struct reply { int64_t result, n; double value; int64_t bytes; };

static inline int board_connect(struct board *b, const char *path) {
    struct sockaddr_un address;
    memset(&address, 0, sizeof address);
    address.sun_family = AF_UNIX;
    strncpy(address.sun_path, path, sizeof address.sun_path - 1);
    pthread_mutex_init(&b->mutex, NULL);
    b->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    return connect(b->socket, (struct sockaddr *)&address, sizeof address) == 0;
}

static inline int board_move(struct board *b, int out, void *data, int64_t bytes) {
    for (char *at = (char *)data; bytes > 0;) {
        ssize_t n = out ? send(b->socket, at, bytes, MSG_NOSIGNAL) : recv(b->socket, at, bytes, MSG_WAITALL);
        if (n <= 0) return 0;
        at += n, bytes -= n;
    }
    return 1;
}

static inline struct reply board_call(struct board *b, const char *name, int way, int64_t n, int64_t flags, double value,
                                      const void *out, int64_t bytes, void *in) {
    struct request request = {{0}, way, n, flags, value, bytes};
    struct reply reply = {BOARD_GONE, 0, 0, 0};
    strncpy(request.name, name, sizeof request.name - 1);
    pthread_mutex_lock(&b->mutex);
    if (!(board_move(b, 1, &request, sizeof request) && board_move(b, 1, (void *)out, bytes) &&
          board_move(b, 0, &reply, sizeof reply) && board_move(b, 0, in, reply.bytes)))
        reply.result = BOARD_GONE;
    pthread_mutex_unlock(&b->mutex);
    return reply;
}

static inline struct reply board_ask(struct board *b, const char *name, int way, int64_t n) {
    return board_call(b, name, way, n, 0, 0, NULL, 0, NULL);
}

static inline int board_set(struct board *b, const char *name, int way, double value) {
    return board_call(b, "set", way, 0, 0, value, name, strlen(name), NULL).result;
}

static inline double board_get(struct board *b, const char *name, int way) {
    return board_call(b, "get", way, 0, 0, 0, name, strlen(name), NULL).value;
}

static inline void board_complain(struct board *b, const char *text) {
    board_call(b, "complain", 0, 0, 0, 0, text, strlen(text), NULL);
}
