#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/tables/records.h"
#include "formats/tables/workbook/workbook.h"
#include "formats/tables/workbook/xml_reader.h"

namespace pampero::formats {

/// The rows of a sheet as text, in constant memory. Dates are written as ISO 8601, numbers as they
/// are stored, and formulas by their stored values. A text or a date that is merged down several
/// rows is given in each.
class SheetRows final : private XmlReader {
 public:
  explicit SheetRows(std::shared_ptr<const Sheet> sheet);

  /// Gives the next row that is not empty, good until the next call, and returns its number; or 0.
  std::size_t next(std::vector<std::string_view>& cells, std::vector<CellKind>& kinds);

  /// Of that row: the columns whose numbers are shown with a text beside them, and the texts.
  [[nodiscard]] std::vector<std::pair<std::size_t, std::string_view>> literals() const;

 private:
  struct Cell {
    std::uint32_t column;
    CellKind kind;
    /// Whether it lies in the workbook's strings, and not in its row's text.
    bool is_shared;
    std::size_t begin;
    std::size_t end;
    std::size_t style = 0;
  };
  struct Row {
    std::uint32_t number = 0;
    std::string text;
    std::vector<Cell> cells;
  };
  struct Carried {
    MergedCells range;
    std::string text;
    CellKind kind;
  };

  void on_open(std::string_view name, Attributes attributes) override;
  void on_close(std::string_view name) override;
  void on_text(std::string_view text) override;
  void open_cell(Attributes attributes);
  void close_cell();
  [[nodiscard]] CellKind finish_number();
  void carry_merged(std::uint32_t row, std::vector<std::string_view>& cells,
                    std::vector<CellKind>& kinds);

  std::shared_ptr<const Sheet> sheet_;
  const Workbook& book_;
  /// The rows of the last piece. Those past `ready_` only keep their memory.
  std::vector<Row> rows_;
  std::size_t ready_ = 0;
  std::size_t taken_ = 0;

  Row row_;
  std::uint32_t next_column_ = 0;
  std::size_t cell_begin_ = 0;
  std::string type_;
  std::size_t style_ = 0;
  CellFormat format_ = CellFormat::kNumber;
  bool has_formula_ = false;
  bool in_value_ = false;
  bool in_phonetics_ = false;

  std::size_t next_merge_ = 0;
  std::vector<Carried> carried_;
  /// A few bytes can repeat a long string, or reach a far column.
  std::uint64_t given_bytes_ = 0;
};

}  // namespace pampero::formats
