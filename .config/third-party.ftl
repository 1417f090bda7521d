<#-- The notice of bundled libraries, which license-maven-plugin fills from their poms. -->
horpca is shipped with the following libraries. Each is under its own licence.

<#list dependencyMap as entry>
<#assign library = entry.getKey()/>
${library.groupId}:${library.artifactId}:${library.version}<#if library.url??> (${library.url})</#if>
    ${entry.getValue()?join("; ")}
</#list>

TwelveMonkeys (com.twelvemonkeys) is under the BSD 3-Clause License, copyright Harald Kuhr
(https://github.com/haraldk/TwelveMonkeys/blob/master/LICENSE.txt).
The Stax2 API is copyright 2010- FasterXML.com, under the BSD 2-Clause License.

The licences listed for org.bytedeco are those of its Java bindings. Its artifacts also hold native
libraries, unchanged, which are built by the scripts at https://github.com/bytedeco/javacpp-presets:

FFmpeg (source at https://ffmpeg.org/releases/)
    GNU Lesser General Public License, version 3 or later (https://www.gnu.org/licenses/lgpl-3.0.txt).
    It is loaded as shared libraries, which another build of org.bytedeco:ffmpeg can replace.
    Compiled into it, or shipped beside it, are:
    LAME (LGPL 2); SRT (MPL 2.0); OpenSSL, OpenCORE AMR and VisualOn AMR-WB (Apache 2.0); OpenH264,
    libvpx, libaom, SVT-AV1, libwebp, Opus and Speex (BSD); FreeType (FreeType License); HarfBuzz,
    libxml2, libmfx, libdrm and libva (MIT); zlib (zlib License); zimg (WTFPL).
    This OpenH264 is built from source, so Cisco's H.264 patent licence does not cover it.
OpenBLAS (https://www.openblas.net), with LAPACK
    BSD 3-Clause License.
    Beside it are GCC's libgfortran and libgcc (GPL 3 with the GCC Runtime Library Exception) and
    libquadmath (LGPL 2.1).
