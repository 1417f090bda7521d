package io.horpca.io.array.nifti;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.array.ArrayTest;
import io.horpca.io.registry.Writers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NiftiTest extends ArrayTest {
  @ParameterizedTest
  @CsvSource({
    "plain.nii, 252, 328",
    "scaled.nii.gz, 252, 328",
    "two.nii, 344, 496",
    "pair.hdr, 252, 328"
  })
  void aVolumeComesBackWithItsAffine(String name, int affineStart, int affineEnd)
      throws IOException {
    Path input = fixture("nifti").resolve(name);
    TensorSource source = open(input);
    assertCounts(source);
    assertThat(write(source, null, folder)).isEmpty();
    Path output = folder.resolve("low-rank.nii");
    assertCounts(open(output));
    byte[] before = describe(new NiftiReader(), input, null).metadata().header();
    byte[] after = Files.readAllBytes(output);
    assertThat(Arrays.copyOfRange(after, affineStart, affineEnd))
        .isEqualTo(Arrays.copyOfRange(before, affineStart, affineEnd));
    assertThat(new String(after, ISO_8859_1).contains("a comment"))
        .isEqualTo(name.equals("plain.nii"));
  }

  @Test
  void whatCannotBeReadOrWrittenIsRefused() throws IOException {
    assertBadInput(() -> open(fixture("nifti/complex.nii"))).contains("datatype 32", "magnitudes");
    assertBadInput(() -> open(fixture("nifti/pair.hdr"))).contains("NAME.img");
    assertBadInput(() -> Writers.of(open(fixture("fortran.npy")), "nifti")).contains("affine");
    Path file = fixture("nifti/plain.nii");
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) - 1));
    assertBadInput(() -> open(file)).contains("truncated");
  }
}
