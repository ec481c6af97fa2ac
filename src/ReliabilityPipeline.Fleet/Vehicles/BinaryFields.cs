using System.Runtime.InteropServices;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>Writes and reads the fields that may be missing, for the binary forms of a vehicle's history.</summary>
internal static class BinaryFields
{
    public static void WriteTime(this BinaryWriter writer, DateTime? time)
    {
        writer.Write(time is not null);
        if (time is not null)
        {
            writer.Write(time.Value.ToBinary());
        }
    }

    public static DateTime? ReadTime(this BinaryReader reader) =>
        reader.ReadBoolean() ? DateTime.FromBinary(reader.ReadInt64()) : null;

    public static void WriteText(this BinaryWriter writer, string? text)
    {
        writer.Write(text is not null);
        if (text is not null)
        {
            writer.Write(text);
        }
    }

    public static string? ReadText(this BinaryReader reader) => reader.ReadBoolean() ? reader.ReadString() : null;

    /// <summary>The count is written one too high, which leaves 0 to stand for null.</summary>
    public static void WriteNumbers(this BinaryWriter writer, IReadOnlyDictionary<string, double>? numbers)
    {
        if (numbers is null)
        {
            writer.Write7BitEncodedInt(0);
            return;
        }

        writer.Write7BitEncodedInt(numbers.Count + 1);
        foreach (var (name, value) in numbers)
        {
            writer.Write(name);
            writer.Write(value);
        }
    }

    public static Dictionary<string, double>? ReadNumbers(this BinaryReader reader)
    {
        var count = reader.Read7BitEncodedInt() - 1;
        if (count < 0)
        {
            return null;
        }

        var numbers = new Dictionary<string, double>(count);
        for (var i = 0; i < count; i++)
        {
            var name = reader.ReadString();
            numbers[name] = reader.ReadDouble();
        }

        return numbers;
    }

    public static void WriteValues<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : struct
    {
        writer.Write7BitEncodedInt(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] ReadValues<T>(this BinaryReader reader)
        where T : struct
    {
        var values = new T[reader.Read7BitEncodedInt()];
        reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteEach<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static T[] ReadEach<T>(this BinaryReader reader, Func<T> read)
    {
        var count = reader.Read7BitEncodedInt();
        T[] items = count == 0 ? [] : new T[count];
        for (var i = 0; i < count; i++)
        {
            items[i] = read();
        }

        return items;
    }

    public static byte[] ToBytes(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    public static T FromBytes<T>(byte[] bytes, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        return read(reader);
    }
}
