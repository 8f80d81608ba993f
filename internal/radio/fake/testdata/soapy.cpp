// A SoapySDR module, "driver=fake,board=SOCKET", which the real libuhd can also reach through uhd-soapysdr.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>
#include <stdexcept>

#include "board.h"

using std::string;
using Names = std::vector<string>;
using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::RangeList;
using SoapySDR::Stream;

namespace {

class Fake : public SoapySDR::Device {
    mutable board b;
    int streams[2] = {BOARD_RX, BOARD_TX};
    double rate = 1e6;

    static int way(int direction) { return direction == SOAPY_SDR_TX ? BOARD_TX : BOARD_RX; }
    static int way(Stream *stream) { return *reinterpret_cast<int *>(stream); }
    double get(const string &name, int direction = SOAPY_SDR_RX) const { return board_get(&b, name.c_str(), way(direction)); }
    void set(const string &name, int direction, double value) { board_set(&b, name.c_str(), way(direction), value); }

public:
    explicit Fake(const string &path) {
        if (!board_connect(&b, path.c_str()) || board_ask(&b, "open", 0, 0).result < 0) {
            close(b.socket);
            throw std::runtime_error("no such board");
        }
    }
    ~Fake() override {
        board_ask(&b, "close", 0, 0);
        close(b.socket);
    }

    string getDriverKey() const override { return "fake"; }
    string getHardwareKey() const override { return "fake board"; }
    size_t getNumChannels(int) const override { return 1; }
    bool getFullDuplex(int, size_t) const override { return !get("half duplex"); }

    Names listAntennas(int, size_t) const override { return {"TX/RX", "RX2", "BAND1", "LNAW"}; }
    void setAntenna(int d, size_t, const string &name) override { set("antenna " + name, d, 1); }
    bool hasGainMode(int d, size_t) const override { return d == SOAPY_SDR_RX; }
    void setGainMode(int d, size_t, bool automatic) override { set("agc", d, automatic); }
    Names listGains(int, size_t) const override { return {"PGA"}; }
    void setGain(int d, size_t, const string &, double value) override { set("gain", d, value); }
    double getGain(int d, size_t, const string &) const override { return get("gain", d); }
    Range getGainRange(int, size_t, const string &) const override { return Range(0, 76, 1); }

    // BB is a USRP's mixer in the FPGA. Plain SoapySDR tunes RF alone.
    Names listFrequencies(int, size_t) const override { return {"RF", "BB"}; }
    void setFrequency(int d, size_t, const string &name, double hz, const Kwargs &) override { set(name, d, hz); }
    double getFrequency(int d, size_t, const string &name) const override { return get(name, d); }
    RangeList getFrequencyRange(int, size_t, const string &name) const override { return {name == "RF" ? Range(70e6, 6e9) : Range(-15e6, 15e6)}; }

    void setSampleRate(int d, size_t, double value) override { set("rate", d, rate = value); }
    double getSampleRate(int d, size_t) const override { return get("rate", d); }
    RangeList getSampleRateRange(int, size_t) const override { return {Range(1e5, 61.44e6)}; }
    void setBandwidth(int d, size_t, double value) override { set("bandwidth", d, value); }
    double getBandwidth(int d, size_t) const override { return get("bandwidth", d); }
    RangeList getBandwidthRange(int, size_t) const override { return {Range(2e5, 56e6)}; }

    Names listClockSources() const override { return {"internal", "external", "gpsdo"}; }
    Names listTimeSources() const override { return listClockSources(); }
    void setClockSource(const string &name) override { set("clock " + name, SOAPY_SDR_RX, 1); }
    void setTimeSource(const string &name) override { set("time " + name, SOAPY_SDR_RX, 1); }
    bool hasHardwareTime(const string &) const override { return !get("no clock"); }
    long long getHardwareTime(const string &what) const override {
        return SoapySDR::ticksToTimeNs(board_ask(&b, what == "PPS" ? "last pulse" : "time", 0, 0).n, rate);
    }
    void setHardwareTime(long long ns, const string &what) override {
        board_ask(&b, what == "PPS" ? "time at pulse" : "set time", 0, SoapySDR::timeNsToTicks(ns, rate));
    }

    Names listSensors() const override { return {"ref_locked", "gps_locked", "gps_time"}; }
    SoapySDR::ArgInfo getSensorInfo(const string &name) const override {
        SoapySDR::ArgInfo info;
        info.key = info.name = name;
        info.type = name == "gps_time" ? SoapySDR::ArgInfo::INT : SoapySDR::ArgInfo::BOOL;
        return info;
    }
    string readSensor(const string &name) const override {
        if (name == "gps_time") return std::to_string(board_ask(&b, "gps second", 0, 0).n);
        return board_ask(&b, "locked", 0, 0).n ? "true" : "false";
    }

    // Only the transmitter has this one, so that a driver meets both cases.
    Names listSensors(int d, size_t) const override { return d == SOAPY_SDR_TX ? Names{"lo_locked"} : Names{}; }
    SoapySDR::ArgInfo getSensorInfo(int, size_t, const string &name) const override { return getSensorInfo(name); }
    string readSensor(int, size_t, const string &) const override { return get("lo unlocked") ? "false" : "true"; }

    Stream *setupStream(int d, const string &format, const std::vector<size_t> &, const Kwargs &) override {
        if (format != "CF32") throw std::runtime_error("only CF32");
        return reinterpret_cast<Stream *>(&streams[way(d)]);
    }
    void closeStream(Stream *) override {}
    size_t getStreamMTU(Stream *) const override { return 8160; }
    int activateStream(Stream *s, int, long long, size_t) override { return board_ask(&b, "enable", way(s), 1).result; }
    int deactivateStream(Stream *s, int, long long) override { return board_ask(&b, "enable", way(s), 0).result; }

    // As real modules do, it gives no more than its MTU, and leaves flags and time alone on an error.
    int readStream(Stream *s, void *const *buffers, size_t n, int &flags, long long &ns, long) override {
        reply r = board_call(&b, "read", BOARD_RX, std::min(n, getStreamMTU(s)), 0, 0, nullptr, 0, buffers[0]);
        if (r.result >= 0) flags = r.value ? SOAPY_SDR_HAS_TIME : 0, ns = SoapySDR::ticksToTimeNs(r.n, rate);
        return r.result;
    }
    int writeStream(Stream *, const void *const *buffers, size_t n, int &flags, long long ns, long) override {
        return board_call(&b, "write", BOARD_TX, SoapySDR::timeNsToTicks(ns, rate), flags, 0, buffers[0], 8 * n, nullptr).result;
    }
    int readStreamStatus(Stream *, size_t &, int &, long long &, long) override { return board_ask(&b, "event", BOARD_TX, 0).result; }
};

SoapySDR::KwargsList find(const Kwargs &args) {
    if (!args.count("board")) return {};
    return {{{"board", args.at("board")}}};
}

SoapySDR::Device *make(const Kwargs &args) { return new Fake(args.at("board")); }

SoapySDR::Registry registered("fake", &find, &make, SOAPY_SDR_ABI_VERSION);

} // namespace
