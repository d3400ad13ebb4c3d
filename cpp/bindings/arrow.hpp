// A column of text that another library lends through Arrow's C stream interface. The structures'
// layouts are fixed by https://arrow.apache.org/docs/format/CStreamInterface.html.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

struct ArrowSchema {
  const char* format;
  const char* name;
  const char* metadata;
  std::int64_t flags;
  std::int64_t n_children;
  ArrowSchema** children;
  ArrowSchema* dictionary;
  void (*release)(ArrowSchema*);
  void* private_data;
};

struct ArrowArray {
  std::int64_t length;
  std::int64_t null_count;
  std::int64_t offset;
  std::int64_t n_buffers;
  std::int64_t n_children;
  const void** buffers;
  ArrowArray** children;
  ArrowArray* dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

struct ArrowArrayStream {
  int (*get_schema)(ArrowArrayStream*, ArrowSchema*);
  int (*get_next)(ArrowArrayStream*, ArrowArray*);
  const char* (*get_last_error)(ArrowArrayStream*);
  void (*release)(ArrowArrayStream*);
  void* private_data;
};

// The first chunk of a stream of string views, which must have no nulls. It is empty for any other
// stream.
class StringViews {
 public:
  explicit StringViews(ArrowArrayStream& stream) {
    ArrowSchema schema{};
    if (stream.get_schema(&stream, &schema) != 0) return;
    const bool has_views = std::string_view(schema.format) == "vu";
    schema.release(&schema);
    if (!has_views || stream.get_next(&stream, &array_) != 0) array_ = {};
  }
  ~StringViews() {
    if (array_.release != nullptr) array_.release(&array_);
  }
  StringViews(const StringViews&) = delete;
  StringViews& operator=(const StringViews&) = delete;

  [[nodiscard]] std::size_t size() const {
    return array_.release != nullptr ? static_cast<std::size_t>(array_.length) : 0;
  }

  // A view is 16 bytes: the length, and then the text itself or, if that is longer than 12, where
  // it lies in the buffers from the third on.
  [[nodiscard]] std::string_view operator[](std::size_t i) const {
    struct View {
      std::uint32_t length;
      std::uint32_t prefix;
      std::uint32_t buffer;
      std::uint32_t offset;
    } view;
    const char* const bytes =
        buffer(1) + (static_cast<std::size_t>(array_.offset) + i) * sizeof view;
    std::memcpy(&view, bytes, sizeof view);
    return {view.length <= 12 ? bytes + 4 : buffer(2 + view.buffer) + view.offset, view.length};
  }

 private:
  [[nodiscard]] const char* buffer(std::size_t number) const {
    return static_cast<const char*>(array_.buffers[number]);
  }

  ArrowArray array_{};
};
