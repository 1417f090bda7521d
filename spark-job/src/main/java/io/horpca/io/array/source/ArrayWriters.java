package io.horpca.io.array.source;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.array.ResultSchema;
import io.horpca.io.array.Variable;
import io.horpca.io.array.netcdf.NetCdfWriter;
import io.horpca.io.array.nifti.NiftiWriter;
import io.horpca.io.array.npy.Npy;
import io.horpca.io.array.npy.Npz;
import io.horpca.io.array.zarr.ZarrWriter;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.TensorKey;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Axis;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Writes tensors of any origin as NumPy, Zarr or NetCDF files, and those of a NIfTI volume as
 * NIfTI.
 */
public final class ArrayWriters {
  private static final String NETCDF = "netcdf";

  /** The formats in which an input's results are written unless another is asked for. */
  private static final Set<String> DEFAULTS = Set.of("npy", "npz", ZarrWriter.V2, ZarrWriter.V3);

  private ArrayWriters() {}

  /**
   * Tells whether some arrays' results can be written here. NIfTI needs the header of the input.
   */
  static boolean supports(String format, List<Variable> variables) {
    boolean isVolume = variables.get(0).metadata().header().length > 0;
    require(
        isVolume || !format.equals(NiftiWriter.FORMAT),
        "`output-format` nifti takes its affine from the input, which must be one NIfTI file; use npy, zarr or netcdf.");
    return DEFAULTS.contains(format) || format.equals(NETCDF) || format.equals(NiftiWriter.FORMAT);
  }

  /** Returns the writer, in one of the array formats, of tensors whose modes are {@code axes}. */
  public static ResultWriter create(String format, List<Axis> axes, HadoopStorage storage) {
    return (result, keys, path) -> {
      for (TensorKey key : keys) {
        write(
            StoredFile.at(storage, path),
            key.name(),
            format,
            ResultSchema.ofAxes(axes),
            result.get(key));
      }
      return List.of();
    };
  }

  /**
   * Returns a writer that keeps the names, dimensions and attributes of some arrays. The default
   * format is their own if it is NumPy, Zarr or NIfTI, and otherwise Zarr.
   */
  static ResultWriter preserving(
      List<Variable> variables, @Nullable String wanted, HadoopStorage storage) {
    String own = variables.get(0).format();
    byte[] header = variables.get(0).metadata().header();
    boolean keepsFormat = DEFAULTS.contains(own) || header.length > 0;
    // "zarr" keeps the input's version.
    String format =
        wanted == null
            ? (keepsFormat ? own : ZarrWriter.V2)
            : own.startsWith(wanted) ? own : wanted;
    return (result, keys, path) -> {
      if (keys.isEmpty()) {
        return List.of();
      }
      StoredFile folder = StoredFile.at(storage, path);
      ResultSchema schema = format.equals("npy") ? ResultSchema.BARE : ResultSchema.of(variables);
      for (TensorKey key : keys) {
        if (format.equals(NiftiWriter.FORMAT)) {
          NiftiWriter.write(folder.child(key.name() + ".nii"), header, result.get(key));
        } else {
          write(folder, key.name(), format, schema.forKind(key.kind()), result.get(key));
        }
      }
      List<String> warnings = new ArrayList<>(schema.warnings());
      if (wanted == null && !keepsFormat) {
        warnings.add(
            "The input's format is %s, and the tensors are Zarr. `output-format` also takes netcdf."
                .formatted(own));
      }
      return warnings;
    };
  }

  /** Writes one tensor as {@code stem.npy} or {@code stem.zarr} in a folder, from the executors. */
  public static void write(
      HadoopStorage storage, String format, BlockTensor tensor, Path folder, String stem)
      throws IOException {
    write(StoredFile.at(storage, folder), stem, format, ResultSchema.BARE, tensor);
  }

  private static void write(
      StoredFile folder, String stem, String format, ResultSchema schema, BlockTensor tensor)
      throws IOException {
    switch (format) {
      case "npy" -> Npy.write(folder.storage(), folder.child(stem + ".npy").path(), tensor);
      case "npz" -> {
        ResultSchema named = schema.isStacked() ? ResultSchema.BARE : schema;
        Npz.write(folder.child(stem + ".npz"), named.variables().get(0).name(), tensor);
      }
      case ZarrWriter.V2, ZarrWriter.V3 ->
          new ZarrWriter(format.equals(ZarrWriter.V2) ? 2 : 3, schema)
              .write(folder.child(stem + ".zarr"), tensor);
      case NETCDF -> NetCdfWriter.write(folder.child(stem + ".nc"), schema, tensor);
      default ->
          throw new BadInputException(
              "`output-format` %s cannot hold this result; use npy, npz, zarr, zarr3 or netcdf."
                  .formatted(format));
    }
  }
}
