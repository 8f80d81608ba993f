/* A double of libbladeRF 2.MINOR. The real headers check each signature. The
 * device identifier is the board's socket. */
#include <libbladeRF.h>
#include <bladeRF2.h>
#include <stdlib.h>

#include "board.h"

/* 2.6 put a packed format before the stamped one, and has messages four times as long. */
#define STAMPED_FORMAT (MINOR >= 6 ? 2 : 1)
#define MESSAGE_SAMPLES (MINOR >= 6 ? 2048 : 512)
#define MAX_SAMPLES 65536

struct bladerf {
    struct board board;
    bool configured[2], enabled[2], in_burst;
    unsigned size, held; /* of a transmit buffer */
    uint64_t next;       /* the time of the next sample to send */
    float tx[2 * MAX_SAMPLES], rx[2 * MAX_SAMPLES];
};

#define REQUIRE(condition, text) \
    if (!(condition)) return board_complain(&dev->board, text), BLADERF_ERR_INVAL

static int status(int64_t result) { return result >= 0 ? 0 : result == BOARD_TIMEOUT ? BLADERF_ERR_TIMEOUT : BLADERF_ERR_IO; }
static int set(struct bladerf *dev, const char *name, int way, double value) { return status(board_set(&dev->board, name, way, value)); }
static double get(struct bladerf *dev, const char *name, int way) { return board_get(&dev->board, name, way); }

void bladerf_version(struct bladerf_version *v) { *v = (struct bladerf_version){2, MINOR, 0, "double"}; }
const char *bladerf_strerror(int error) { return error == BLADERF_ERR_NODEV ? "No device(s) available" : "Failure"; }
const char *bladerf_get_board_name(struct bladerf *dev) { return "bladerf2"; }
bladerf_dev_speed bladerf_device_speed(struct bladerf *dev) { return get(dev, "usb 2", 0) ? BLADERF_DEVICE_SPEED_HIGH : BLADERF_DEVICE_SPEED_SUPER; }
int bladerf_is_fpga_configured(struct bladerf *dev) { return !get(dev, "no fpga", 0); }
int bladerf_load_fpga(struct bladerf *dev, const char *file) { return set(dev, "no fpga", 0, 0); }
int bladerf_fw_version(struct bladerf *dev, struct bladerf_version *v) { return *v = (struct bladerf_version){2, MINOR, 0, ""}, 0; }

int bladerf_fpga_version(struct bladerf *dev, struct bladerf_version *v) {
    REQUIRE(bladerf_is_fpga_configured(dev), "the FPGA is not loaded");
    return *v = (struct bladerf_version){0, MINOR >= 6 || get(dev, "new fpga", 0) ? 16 : 15, 0, ""}, 0;
}

int bladerf_open(struct bladerf **device, const char *identifier) {
    struct bladerf *dev = calloc(1, sizeof *dev);
    if (board_connect(&dev->board, identifier) && board_ask(&dev->board, "open", 0, 1).result == 0) return *device = dev, 0;
    close(dev->board.socket);
    free(dev);
    return BLADERF_ERR_NODEV;
}

void bladerf_close(struct bladerf *dev) {
    board_ask(&dev->board, "close", 0, 0);
    close(dev->board.socket);
    free(dev);
}

int bladerf_set_pll_refclk(struct bladerf *dev, uint64_t hz) { return set(dev, "reference", 0, hz); }
int bladerf_set_pll_enable(struct bladerf *dev, bool on) { return set(dev, "clock external", 0, on && get(dev, "reference", 0) == 10e6); }
int bladerf_trim_dac_write(struct bladerf *dev, uint16_t value) { return set(dev, "trim", 0, value); }

int bladerf_get_pll_lock_state(struct bladerf *dev, bool *locked) {
    struct reply r = board_ask(&dev->board, "locked", 0, 0);
    return *locked = r.n, status(r.result);
}

int bladerf_set_sample_rate(struct bladerf *dev, bladerf_channel ch, bladerf_sample_rate rate, bladerf_sample_rate *actual) {
    int result = set(dev, "rate", ch, rate);
    return *actual = get(dev, "rate", ch), result;
}

int bladerf_set_bandwidth(struct bladerf *dev, bladerf_channel ch, bladerf_bandwidth hz, bladerf_bandwidth *actual) { return set(dev, "bandwidth", ch, *actual = hz); }
int bladerf_set_frequency(struct bladerf *dev, bladerf_channel ch, bladerf_frequency hz) { return set(dev, "RF", ch, hz); }
int bladerf_get_frequency(struct bladerf *dev, bladerf_channel ch, bladerf_frequency *hz) { return *hz = get(dev, "RF", ch), 0; }
int bladerf_set_gain_mode(struct bladerf *dev, bladerf_channel ch, bladerf_gain_mode mode) { return set(dev, "agc", ch, mode != BLADERF_GAIN_MGC); }
int bladerf_get_gain(struct bladerf *dev, bladerf_channel ch, bladerf_gain *gain) { return *gain = get(dev, "gain", ch), 0; }

int bladerf_set_gain(struct bladerf *dev, bladerf_channel ch, bladerf_gain gain) {
    int most = ch == BLADERF_CHANNEL_TX(0) ? 66 : 60;
    REQUIRE(!get(dev, "agc", ch), "gain was set under automatic control");
    return set(dev, "gain", ch, gain < most ? gain : most);
}

int bladerf_sync_config(struct bladerf *dev, bladerf_channel_layout layout, bladerf_format format, unsigned int buffers,
                        unsigned int size, unsigned int transfers, unsigned int timeout) {
    REQUIRE((int)format == STAMPED_FORMAT, "that is not this version's SC16_Q11_META");
    REQUIRE(buffers > transfers, "buffers must outnumber transfers");
    REQUIRE(size % 1024 == 0 && size % MESSAGE_SAMPLES == 0 && size <= MAX_SAMPLES, "a buffer is not whole messages");
    dev->configured[layout == BLADERF_TX_X1] = true;
    if (layout == BLADERF_TX_X1) dev->size = size;
    return 0;
}

int bladerf_enable_module(struct bladerf *dev, bladerf_channel ch, bool on) {
    REQUIRE(!on || (dev->configured[0] && dev->configured[1]), "both directions are configured before either is enabled");
    dev->enabled[ch] = on;
    return status(board_ask(&dev->board, "enable", ch, on).result);
}

int bladerf_get_timestamp(struct bladerf *dev, bladerf_direction way, bladerf_timestamp *time) {
    struct reply r = board_ask(&dev->board, "time", way, 0);
    return *time = r.n, status(r.result);
}

int bladerf_sync_rx(struct bladerf *dev, void *samples, unsigned int n, struct bladerf_metadata *meta, unsigned int timeout) {
    REQUIRE(dev->enabled[0] && meta->flags == (uint32_t)BLADERF_META_FLAG_RX_NOW && timeout > 0 && n <= MAX_SAMPLES, "a read is out of order");
    struct reply r;
    do r = board_call(&dev->board, "read", BOARD_RX, n, 0, 0, NULL, 0, dev->rx);
    while (r.result == BOARD_OVERFLOW); /* a gap between two calls sets no bit */
    for (int i = 0; i < 2 * r.result; i++) {
        float word = 2048 * dev->rx[i];
        ((int16_t *)samples)[i] = word > 2047 ? 2047 : word < -2048 ? -2048 : (int)(word + 2048.5f) - 2048;
    }
    meta->timestamp = r.n, meta->actual_count = r.result, meta->status = r.result < n ? BLADERF_META_STATUS_OVERRUN : 0;
    return status(r.result);
}

/* Samples leave only in whole buffers. */
static int put(struct bladerf *dev, int i, int q) {
    dev->tx[2 * dev->held] = i / 2048.0f, dev->tx[2 * dev->held + 1] = q / 2048.0f;
    if (dev->next++, ++dev->held < dev->size) return 0;
    dev->held = 0;
    int64_t sent = board_call(&dev->board, "write", BOARD_TX, dev->next - dev->size, BOARD_TIMED, 0, dev->tx, 8 * dev->size, NULL).result;
    return status(sent >= 0 && sent < dev->size ? BOARD_TIMEOUT : sent);
}

int bladerf_sync_tx(struct bladerf *dev, const void *samples, unsigned int n, struct bladerf_metadata *meta, unsigned int timeout) {
    const int16_t *words = samples;
    int result = 0;
    REQUIRE(dev->enabled[1] && timeout > 0, "a write is out of order");
    REQUIRE(!(meta->flags & BLADERF_META_FLAG_TX_NOW), "a write has no time");
    if (meta->flags & BLADERF_META_FLAG_TX_BURST_START) {
        REQUIRE(!dev->in_burst, "a burst started inside another");
        if (meta->timestamp < dev->next) return BLADERF_ERR_TIME_PAST; /* the only lateness that it knows */
        dev->in_burst = true, dev->next = meta->timestamp;
    }
    REQUIRE(dev->in_burst, "samples came outside a burst");
    for (unsigned i = 0; i < n && result == 0; i++) {
        REQUIRE((unsigned)(words[2 * i] + 2048) < 4096 && (unsigned)(words[2 * i + 1] + 2048) < 4096, "a sample has more than 12 bits");
        result = put(dev, words[2 * i], words[2 * i + 1]);
    }
    if (meta->flags & BLADERF_META_FLAG_TX_BURST_END)
        for (dev->in_burst = false; dev->held > 0 && result == 0;) result = put(dev, 0, 0);
    return result;
}
