// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-output-folder.h"

#include <cstring>
#include <fstream>
#include <iostream>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char** environ; // NOLINT(readability-redundant-declaration): not every libc declares it

namespace ns3::netmimo
{

namespace fs = std::filesystem;

namespace
{

constexpr int NO_MATPLOTLIB = 3; // The exit status of utils/plot.py
constexpr int NOT_STARTED = 127;

/// Run a command without a shell, so that no path is ever interpreted. \return its exit status
int
Run(std::vector<std::string> command)
{
    std::vector<char*> argv;
    argv.reserve(command.size() + 1);
    for (auto& word : command)
    {
        argv.push_back(word.data());
    }
    argv.push_back(nullptr);
    pid_t child = 0;
    int status = 0;
    if (posix_spawnp(&child, argv[0], nullptr, nullptr, argv.data(), environ) != 0 ||
        waitpid(child, &status, 0) != child)
    {
        return NOT_STARTED;
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE;
}

} // namespace

OutputFolder::OutputFolder(const std::string& folder, std::string program)
    : m_folder(folder),
      m_program(std::move(program))
{
    std::error_code error;
    fs::create_directories(m_folder, error);
    if (error || !std::ofstream(GetDraftPath()))
    {
        Refuse("cannot write to the folder '",
               folder,
               "' (",
               error ? error.message() : std::strerror(errno),
               "); choose another with --outputDir");
    }
    fs::remove(GetDraftPath());
}

fs::path
OutputFolder::GetPath(const std::string& name) const
{
    return (m_folder / (m_program + "-" + name)).lexically_normal();
}

fs::path
OutputFolder::GetDraftPath() const
{
    return m_folder / Concatenate(".", m_program, ".", getpid(), ".part");
}

void
OutputFolder::Save(const std::string& name, const Table& table) const
{
    const fs::path path = GetPath(name + ".csv");
    std::ofstream draft(GetDraftPath());
    table.WriteCsv(draft);
    draft.close();
    std::error_code error(draft ? 0 : errno, std::generic_category());
    if (draft)
    {
        fs::rename(GetDraftPath(), path, error);
    }
    if (!draft || error)
    {
        std::error_code ignored;
        fs::remove(GetDraftPath(), ignored);
        throw std::runtime_error(Concatenate("cannot write ",
                                             path.string(),
                                             " (",
                                             error.message(),
                                             "); choose another --outputDir"));
    }
    std::cerr << "Wrote " << path.string() << '\n';
}

std::string
OutputFolder::GetTablePath(const std::string& name) const
{
    return fs::absolute(GetPath(name + ".csv")).string();
}

void
OutputFolder::Plot(const std::string& name,
                   const std::string& tableName,
                   const std::vector<std::string>& options) const
{
    const fs::path path = GetPath(name + ".png");
    std::vector<std::string> command{"",
                                     NETMIMO_PLOT_SCRIPT,
                                     name,
                                     GetTablePath(tableName),
                                     fs::absolute(path).string()};
    command.insert(command.end(), options.begin(), options.end());

    // The first Python on the PATH may be one that does not see the system's packages.
    for (const char* python : {"python3", "/usr/bin/python3"})
    {
        command.front() = python;
        const int status = Run(command);
        if (status != NO_MATPLOTLIB && status != NOT_STARTED)
        {
            std::cerr << (status == 0 ? "Wrote " : "Could not draw ") << path.string() << '\n';
            return;
        }
    }
    std::cerr << "Did not draw " << path.string() << ": install Python 3 with matplotlib\n";
}

} // namespace ns3::netmimo
