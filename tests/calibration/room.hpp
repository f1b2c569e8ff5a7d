#pragma once

#include "apps/services/report/document.hpp"
#include "apps/services/station/virtual_study.hpp"
#include "daq/recording/formats/readers.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"

namespace pftlab::testing {

using namespace std::chrono_literals;

/// A virtual lab that has just passed everything, on a clock that the test moves.
struct Room {
  explicit Room(std::string_view rig = "automatic") : lab({.rig = virtual_lab::find_rig(rig)}) {
    commission(station, lab, folder / "control");
  }

  CheckRecord check(std::string_view id, bool calibrate = false) {
    lab.seat(std::nullopt);
    return station.run_check(find_check(id), calibrate, "Syringe 7");
  }

  std::vector<std::string> blocked() const {
    std::vector<std::string> ids;
    for (const CheckStatus& status : station.statuses()) {
      if (status.blocks()) ids.emplace_back(status.check->id);
    }
    return ids;
  }

  Recording trial(const char* test, std::vector<Key> keys = {}) {
    lab.seat(virtual_lab::find_patient("healthy"));
    const std::string path = folder / ("trial" + std::to_string(++trials) + ".csv");
    station.run_trial(Registry::installed().test(test), {}, std::move(keys), path);
    return read_recordings(path).front();
  }

  bool qt = (start_headless_qt(), true);
  Scratch folder;
  Moment now = std::chrono::sys_days(2024y / 3 / 4) + 8h;
  virtual_lab::VirtualLab lab;
  Station station{lab, {folder.path(), "=Engineer", {}, [this] { return now; }}};
  int trials = 0;
};

using Ids = std::vector<std::string>;

}  // namespace pftlab::testing
