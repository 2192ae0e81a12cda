name: Set up texrender
description: Puts a release of texrender on the PATH, with its own driver. Linux on x86-64 only.
inputs:
  version:
    description: The release.
    default: 1.2.0
  archive:
    description: A file that scripts/bundle has made, in place of a release.
    default: ""
runs:
  using: composite
  steps:
    - shell: bash
      env:
        VERSION: ${{ inputs.version }}
        ARCHIVE: ${{ inputs.archive }}
        REPOSITORY: ${{ github.action_repository }}
      run: |
        folder=$(mktemp -d "$RUNNER_TEMP/texrender.XXXXXX")
        if [[ -z $ARCHIVE ]]; then
          # In a composite action the name may be empty, and is then part of the action's path.
          REPOSITORY=${REPOSITORY:-$(cut -d/ -f1,2 <<<"${GITHUB_ACTION_PATH#*/_actions/}")}
          name=texrender-$VERSION-linux-x86_64.tar.zst
          release=$GITHUB_SERVER_URL/$REPOSITORY/releases/download/v$VERSION
          ARCHIVE=$folder/$name
          curl --fail --silent --show-error --location --retry 3 --output "$ARCHIVE" "$release/$name"
          curl --fail --silent --show-error --location --retry 3 "$release/SHA256SUMS" |
            (cd "$folder" && sha256sum --check --ignore-missing)
        fi
        tar -xf "$ARCHIVE" -C "$folder" --strip-components=1
        echo "$folder/bin" >>"$GITHUB_PATH"
