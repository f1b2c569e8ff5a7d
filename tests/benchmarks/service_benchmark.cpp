#include <benchmark/benchmark.h>
#include <fstream>
#include "apps/services/exchange/orders/listener.hpp"
#include "tests/store/certificates.hpp"
#include "tests/store/running.hpp"
#include "tests/store/test_store.hpp"

namespace pftlab::testing {
namespace {

/// The real process. Each order is for a new patient, comes on a connection of its own, and is on
/// the disk before it is answered.
void serve_1000_orders(benchmark::State& state) {
  const TestStore lab(false);
  const Endpoint place{"127.0.0.1", static_cast<std::uint16_t>(free_port())};
  lab.folder.write("settings.toml", fmt::format("[exchange]\nlisten = {}\n", place.port));
  const Running service(
      {"env", "PFTLAB_HOME=" + lab.folder.path().string(), build_folder() / "bin/pftlab", "serve"},
      lab.folder / "log");
  soon([&] {
    return read_file(lab.folder / "log").find("made the backup") != std::string::npos &&
           is_listening(lab.folder.path());
  });
  constexpr int count = 1000;
  for ([[maybe_unused]] auto step : state) {
    for (int k = 0; k < count; ++k) {
      const std::string order = fmt::format(
          "MSH|^~\\&|HIS||||20240502080000||ORM^O01|{0}|P|2.5\rPID|1||P{0}||Virtual^{0}||19610403|"
          "F\rORC|NW|{0}\rOBR|1|{0}||PFT",
          k);
      if (!send_by_mllp(place, order, std::to_string(k), 20).problem.empty())
        return state.SkipWithError("an order was refused");
    }
  }
  state.SetItemsProcessed(count);
  std::ifstream memory(fmt::format("/proc/{}/statm", service.id()));
  double pages = 0;
  memory >> pages >> pages;
  state.counters["idle_MB"] = pages * 4096 / 1e6;
}
BENCHMARK(serve_1000_orders)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace

}  // namespace pftlab::testing
