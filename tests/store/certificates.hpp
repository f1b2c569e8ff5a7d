#pragma once

#include "tests/support/scratch.hpp"

namespace pftlab::testing {

/// Makes, in `folder`, NAME.pem and NAME.private for each of `lab` and `hospital`, which are for
/// 127.0.0.1; `misnamed`, which is for another host; and `stranger`, which `authority.pem` does not
/// vouch for.
void issue_certificates(const Scratch& folder);

/// A port of the loopback address that was free just now.
int free_port();

}  // namespace pftlab::testing
