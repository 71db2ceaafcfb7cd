package org.coaresfs.node.admin;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Maps records to JSON objects and back. Jackson's data binding would do the same, but loading it
 * takes about half of the second in which a status command has to answer.
 *
 * <p>Components are strings, numbers, booleans, enums, records, lists and optionals. Unknown fields
 * are refused: a misspelt "dryRun" must not start a reconfiguration.
 */
final class JsonRecords {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(16).maxNumberLength(32).build())
          .build();

  private JsonRecords() {}

  static String write(Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      write(json, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void write(JsonGenerator json, Object value) throws IOException {
    if (value instanceof Record record) {
      write(json, fields(record));
    } else if (value instanceof Map<?, ?> fields) {
      json.writeStartObject();
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        json.writeFieldName(field.getKey().toString());
        write(json, field.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof List<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        write(json, item);
      }
      json.writeEndArray();
    } else if (value instanceof Optional<?> optional) {
      if (optional.isPresent()) {
        write(json, optional.get());
      } else {
        json.writeNull();
      }
    } else if (value instanceof Enum<?> constant) {
      json.writeString(constant.name().toLowerCase(Locale.ROOT));
    } else {
      json.writeObject(value);
    }
  }

  static Map<String, Object> fields(Record record) {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      try {
        fields.put(component.getName(), component.getAccessor().invoke(record));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("cannot read " + component, e);
      }
    }
    return fields;
  }

  /** Parses exactly one object. Fields that are null are left out. */
  static Map<String, Object> parse(byte[] line) {
    try (JsonParser json = JSON.createParser(line)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        throw malformed("it is not a JSON object");
      }
      Map<String, Object> fields = parseObject(json);
      if (json.nextToken() != null) {
        throw malformed("text follows the object");
      }
      return fields;
    } catch (IOException e) {
      throw malformed("it is not valid JSON");
    }
  }

  private static Map<String, Object> parseObject(JsonParser json) throws IOException {
    Map<String, Object> fields = new LinkedHashMap<>();
    while (json.nextToken() != JsonToken.END_OBJECT) {
      String name = json.currentName();
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        fields.put(name, parseValue(json));
      }
    }
    return fields;
  }

  private static Object parseValue(JsonParser json) throws IOException {
    return switch (json.currentToken()) {
      case START_OBJECT -> parseObject(json);
      case START_ARRAY -> {
        List<Object> items = new ArrayList<>();
        while (json.nextToken() != JsonToken.END_ARRAY) {
          items.add(parseValue(json));
        }
        yield items;
      }
      case VALUE_STRING -> json.getText();
      case VALUE_NUMBER_INT -> json.getLongValue();
      case VALUE_TRUE, VALUE_FALSE -> json.getBooleanValue();
      default -> throw malformed("it holds a fraction, or a null in a list");
    };
  }

  static <T> T toRecord(Class<T> type, Map<?, ?> fields) {
    Map<?, ?> unread = new LinkedHashMap<>(fields);
    RecordComponent[] components = type.getRecordComponents();
    Object[] values = new Object[components.length];
    Class<?>[] types = new Class<?>[components.length];
    for (int i = 0; i < components.length; i++) {
      Object value = unread.remove(components[i].getName());
      types[i] = components[i].getType();
      values[i] =
          value == null
              ? absent(components[i])
              : convert(components[i].getName(), components[i].getGenericType(), value);
    }
    if (!unread.isEmpty()) {
      throw malformed("field " + write(unread.keySet().iterator().next()) + " is unknown");
    }
    try {
      return type.getConstructor(types).newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot build " + type, e);
    }
  }

  private static Object absent(RecordComponent component) {
    if (component.getType() == Optional.class) {
      return Optional.empty();
    } else if (component.getType() == List.class) {
      return List.of();
    } else if (component.getType() == boolean.class) {
      return false;
    }
    throw malformed("field \"" + component.getName() + "\" is missing");
  }

  private static Object convert(String name, Type type, Object value) {
    if (type instanceof ParameterizedType generic) {
      Type element = generic.getActualTypeArguments()[0];
      if (generic.getRawType() == Optional.class) {
        return Optional.of(convert(name, element, value));
      } else if (value instanceof List<?> items) {
        List<Object> converted = new ArrayList<>();
        for (Object item : items) {
          converted.add(convert(name, element, item));
        }
        return List.copyOf(converted);
      }
    } else if (type instanceof Class<?> plain) {
      return convertPlain(name, plain, value);
    }
    throw malformed("field \"" + name + "\" must be a list");
  }

  private static Object convertPlain(String name, Class<?> type, Object value) {
    if ((type == String.class && value instanceof String)
        || ((type == boolean.class || type == Boolean.class) && value instanceof Boolean)
        || ((type == long.class || type == Long.class) && value instanceof Long)) {
      return value;
    } else if (type == int.class && value instanceof Long number && number == number.intValue()) {
      return number.intValue();
    } else if (type.isRecord() && value instanceof Map<?, ?> fields) {
      return toRecord(type, fields);
    } else if (type.isEnum()) {
      for (Object constant : type.getEnumConstants()) {
        if (constant.toString().toLowerCase(Locale.ROOT).equals(value)) {
          return constant;
        }
      }
    }
    throw malformed("field \"" + name + "\" has a value of the wrong kind");
  }

  /** Whether it refuses a type or a field as unknown, in the words of every release. */
  static boolean isAboutUnknown(AdminException refusal) {
    return String.valueOf(refusal.getMessage()).matches("bad admin message: .* unknown; .*");
  }

  static AdminException malformed(String why) {
    return AdminException.usage("bad admin message: " + why + "; see docs/formats/node.md");
  }
}
