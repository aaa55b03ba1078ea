#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/tables/column_choice.h"
#include "formats/tables/column_names.h"

/// What sets the columns of weather apart from a meter's.
namespace pampero::formats {

class RowReader;

/// The column of model names, among the others.
inline constexpr std::string_view kModelColumn = "other:model";

/// Cloud, humidity, rain, snow and gusts.
[[nodiscard]] bool is_of_weather_alone(std::string_view variable);

/// The unit that the file gives apart from a header, in its brackets, or as its last word. Empty if
/// there is none.
[[nodiscard]] std::string stated_unit(const ColumnList& list, std::size_t column);

/// Amends a column's meaning by the names that weather models use. In a table that is not known to
/// be weather, the variables of weather alone count only under their plain names.
void read_as_weather(const ColumnList& list, std::size_t column, bool is_weather,
                     ColumnMeaning& meaning);

/// Marks the chosen columns that are instants or may be totals, and adds the rest of the table's,
/// named with kOtherColumn. Power is never added, since a learner would find its answer there.
void complete_weather_columns(const ColumnList& list, std::span<const ColumnMeaning> meanings,
                              const TableOptions& options, std::vector<ReadColumn>& chosen);

/// A cell of such a column. Text is kMissing, but for kModelColumn, whose `labels` it joins.
[[nodiscard]] double read_other_cell(RowReader& rows, ReadColumn& column);

}  // namespace pampero::formats
