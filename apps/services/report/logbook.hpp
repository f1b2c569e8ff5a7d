#pragma once

#include "models/instruments/quality_records.hpp"

namespace pftlab {

/// A line for each figure and each entry, oldest first.
std::string logbook_csv(const QualityLog& log);

/// The control charts, then every check and entry. The bytes of a PDF.
std::string logbook_pdf(const QualityLog& log, const std::string& device, bool simulated);

/// Such as "-3 to 3 %".
std::string limit_text(const Figure& figure);

std::string value_text(const Figure& figure);

/// What was read, or its target, with the unit. Empty for a figure that is no error of a reading.
std::string reading_text(const Figure& figure, bool of_target);

}  // namespace pftlab
