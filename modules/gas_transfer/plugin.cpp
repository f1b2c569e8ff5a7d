#include "modules/api/plugin.hpp"

#include "modules/gas_transfer/analyser_checks.hpp"
#include "modules/gas_transfer/gli_2017.hpp"
#include "modules/gas_transfer/indices.hpp"
#include "modules/gas_transfer/signals.hpp"
#include "modules/gas_transfer/syringe_checks.hpp"
#include "modules/gas_transfer/transfer_statement.hpp"
#include "modules/gas_transfer/transfer_test.hpp"
#include "modules/gas_transfer/virtual_transfer.hpp"

int pftlab_plugin_interface() { return pftlab::kPluginInterface; }

void pftlab_plugin_offer(pftlab::Plugin& plugin) {
  using namespace pftlab::gas_transfer;
  plugin.tests = {transfer_test()};
  plugin.indices = transfer_indices();
  plugin.equations = {gli_2017()};
  plugin.statements = {{"gas_transfer", transfer_statement}};
  plugin.inputs = {{co_analyser(), "transfer_co", "co_pct", "CO", "%", {-0.05, 1}, 10, true},
                   {tracer_analyser(),
                    "transfer_tracer",
                    "tracer_pct",
                    "tracer gas",
                    "%",
                    {-1.5, 25},
                    10,
                    true}};
  plugin.outputs = {{gas_valve(), "transfer_gas_valve"},
                    {hold_valve(), "breath_hold_valve", true},
                    {bag_valve(), "sample_bag_valve", true}};
  plugin.cues = {{hold_cue(), "hold_for_transfer", "Hold your breath", false, pftlab::Motion::hold},
                 {read_bag_cue(), "read_sample_bag", "Please wait", false, pftlab::Motion::wait},
                 {syringe_cue(), "draw_syringe", ""},
                 {mixture_cue(), "apply_transfer_gas", ""}};
  plugin.limits = {{.id = "too-much-co",
                    .input = co_analyser(),
                    .allowed = {-1, 0.6},
                    .output = gas_valve(),
                    .longest_s = 0.2,
                    .alarm = "The gas holds over 0.6 % of CO. Check the cylinder."},
                   {.id = "one-breath-of-co",
                    .output = gas_valve(),
                    .longest_s = 10,
                    .alarm = "The CO mixture was on for longer than one breath takes."}};
  plugin.checks = {volume_check(),   analysers_check(),    linearity_check(),
                   response_check(), syringe_test_check(), control_check()};
  plugin.instruments = {virtual_transfer()};
}
