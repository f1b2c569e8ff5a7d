#include "modules/api/plugin.hpp"
#include "modules/walk/facts.hpp"
#include "modules/walk/walk_procedure.hpp"
#include "modules/walk/walk_test.hpp"
#include "modules/walk/walk_trial.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab;
  using namespace pftlab::walk;
  plugin.tests = {walk_test()};
  IndexInfo distance = IndexInfo{kWalked, "Walk distance", "m", 0, "64098-7", "6MWD", Abnormal::low,
                                 {},      kDistance.range}
                           .followed(0.1)
                           .answering("How far did you walk in six minutes?");
  distance.real_amount = 30;  // ERS/ATS 2014
  plugin.indices = {
      distance,
      {"SpO2_rest", "SpO2 at rest", "%", 0, "59417-6", "", Abnormal::low, {}, kReadAtRest.range},
      IndexInfo{"SpO2_nadir", "Lowest SpO2", "%", 0, "", "", Abnormal::low, {}, kReadLowest.range}
          .answering("What was the lowest level of oxygen in your blood as you walked?"),
      {"pulse_rest",
       "Pulse at rest",
       "1/min",
       0,
       "",
       "",
       Abnormal::low,
       {},
       kPulseReadAtRest.range},
      {"pulse_peak", "Highest pulse", "1/min", 0, "", "", Abnormal::low, {}, kPulseReadAtEnd.range},
      {"Borg_before", "Borg before", "", 1, "", "", Abnormal::low, {}, kBorgBefore.range},
      {"Borg_after", "Borg after", "", 1, "", "", Abnormal::low, {}, kBorgAfter.range},
      {"walk_rests", "Rests", "", 0, "", "", Abnormal::low, {}, Range{0, 100}},
      {"walk_oxygen", "Oxygen given", "L/min", 1, "", "", Abnormal::low, {}, kOxygen.range}};
  plugin.equations = {enright_1998()};
  plugin.statements = {{"walk", walk_statement}};

  plugin.inputs = {{.input = saturation_input(),
                    .name = "spo2",
                    .channel = "spo2_pct",
                    .label = "SpO2",
                    .unit = "%",
                    .plausible = {0, 101},
                    .stuck_s = 0,
                    .usual = Range{80, 100},
                    .spellings = "spo2 sao2",
                    .is_monitor = true},
                   {.input = pulse_input(),
                    .name = "pulse",
                    .channel = "pulse_bpm",
                    .label = "pulse",
                    .unit = "1/min",
                    .plausible = {0, 330},
                    .stuck_s = 0,
                    .usual = Range{40, 160},
                    .is_monitor = true}};
  plugin.cues = {{sit_cue(), "sit_and_rest", "Sit, and rest", false, pftlab::Motion::wait},
                 {walk_cue(), "walk", "Walk as far as you can", false, pftlab::Motion::walk}};
  plugin.controllers = {oximeter_watch};
  plugin.instruments = {virtual_walker()};
}
