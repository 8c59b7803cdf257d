# shellcheck shell=bash
# The models and tools that the tests and the benchmark run on.

: "${root:?}" "${cache:?}" "${jarvis:?}"

# Fetches what builds plugins in TypeScript and Python.
fetch_plugin_tools() {
    local language
    for language in typescript python; do
        JARVIS_HOME=$cache/home JARVIS_OFFLINE=0 "$jarvis" plugin tools "$language" >&2
    done
}

# Pulls the default models and the tests' LLM into a folder of their own, so that results do not
# depend on the models that the user has. Nothing that runs afterwards asks the hub.
use_pinned_models() {
    export JARVIS_MODELS=$cache/models
    # Jarvis 0.1.0 filled this folder with other builds, which a pull would keep.
    [ ! -d "$JARVIS_MODELS/.jarvis/converter.venv" ] || rm -rf "$JARVIS_MODELS"
    say "Fetching the models that are not yet in $JARVIS_MODELS"
    JARVIS_HOME=$cache/home "$jarvis" models pull speech embedding voice smollm2-135m >&2
    export JARVIS_OFFLINE=1
}

# Keeps files of the repository $1 as they are published, which a pull deletes once it has converted
# them. The tests check them against the catalogue's hashes.
keep_repository() {
    local repository=$1 folder=$JARVIS_MODELS/repositories/$1 revision url file
    shift
    revision=$(sed -n "\|^repository = \"$repository\"|{n;s/.*\"\(.*\)\"/\1/p;}" \
        "$root/host/models/catalogue.toml")
    url=${JARVIS_HUB:-${HF_ENDPOINT:-https://huggingface.co}}
    url=${url%/}/$repository/resolve
    mkdir -p "$folder"
    for file in config.json tokenizer.json model.safetensors "$@"; do
        [ ! -f "$folder/$file" ] || continue
        say "Fetching $file of $repository"
        curl -fsSL -o "$folder/partial" "$url/$revision/$file" ||
            curl -fsSL -o "$folder/partial" "$url/main/$file" ||
            die "The converter's tests need that file. Save it in $folder, then run this again."
        mv "$folder/partial" "$folder/$file"
    done
}
