// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LINK_SAMPLER_H
#define NETMIMO_LINK_SAMPLER_H

#include "netmimo-block-runner.h"

#include <list>
#include <utility>

namespace ns3::netmimo
{

/// Rates transmissions by simulating a few blocks of each, for links that have no deterministic
/// equivalent. It draws from no stream of the run. Manual: "Rating other links".
class LinkSampler
{
  public:
    /// \param pool does the work, and must outlive this
    explicit LinkSampler(RunnerPool& pool);

    /// Let the next calls be about this table and fading, which must last as long.
    void Select(const GainTable& gains, uint32_t antennas, FadingModel& fading);

    /// \return their links
    ChannelStore& GetStore()
    {
        return m_memories.front().store;
    }

    /**
     * \param transmission its blocks and its place do not matter
     * \param firstLook any number; see ChannelStore
     * \param looks how many; the span of the pilots draws blocks of its own, in whole vectors
     * \return by served user, the mean interference and the signal that gives the mean of
     *         log(1 + SINR); valid until the next call
     */
    const std::vector<SinrParts>& Sample(const Transmission& transmission,
                                         uint32_t firstLook,
                                         uint32_t looks);

    /// \return the SINRs behind the last Sample(): one row per served user, one column per look
    const Eigen::ArrayXXd& GetSinrs() const
    {
        return m_memories.front().results.front().sinrs;
    }

    /// \return the same for link adaptation. A persistent channel is sampled on the transmission's
    /// own
    /// blocks, as it was a report's age before, or else as its sounding has shown it
    const std::vector<SinrParts>& Predict(const Transmission& transmission);

    /// Have the threads make the sounding of this time, on the first blocks of the band.
    void SoundBand(double seconds, uint32_t blocks);

    /// Have the threads call work with each number below tasks. \throws as WorkerPool::Run()
    template <typename Work>
    void Share(size_t tasks, Work work)
    {
        m_pool.Run(tasks, [&work](BlockRunner&, size_t, size_t task) { work(task); });
    }

    /// Say that Predict() will ask for these, so that RunWithForeseen() can work them out.
    void Foresee(const std::vector<const Transmission*>& transmissions);

    /// As RunnerPool::Run(). The threads also answer what has been foreseen, and so need not wait
    /// for each other twice. No thread answers between two of its tasks.
    template <typename Work>
    void RunWithForeseen(size_t tasks, Work work)
    {
        std::vector<Result> questions = std::exchange(m_memories.front().foreseen, {});
        // The dearest go first. Only under white fading are the tasks cut short.
        const size_t firstTask = GetStore().fading->IsWhite() ? questions.size() : 0;
        m_pool.Run(tasks + questions.size(), [&](BlockRunner& runner, size_t thread, size_t index) {
            index - firstTask < tasks
                ? work(runner, thread, index - firstTask)
                : Answer(questions[index < firstTask ? index : index - tasks], runner);
        });
        Keep(questions);
    }

  private:
    /// A result of Sample().
    struct Result
    {
        Transmission transmission;           //!< As it was simulated
        std::pair<uint32_t, uint32_t> looks; //!< The first, and their number
        std::vector<SinrParts> parts;        //!< As returned
        Eigen::ArrayXXd sinrs{};             //!< See GetSinrs()
        std::optional<uint64_t>
            stream{}; //!< Of the first look, if they are blocks of the transmission
    };

    /// What is known of one state of the gains.
    struct Memory
    {
        /// As the store's.
        Memory(const GainTable& gains, uint32_t antennas, FadingModel& fading, bool approximates)
            : store(gains, antennas, fading, approximates)
        {
        }

        ChannelStore store;           //!< Its links
        std::list<Result> results;    //!< The latest first
        std::vector<Result> foreseen; //!< Without their answers
    };

    /// \return what Sample() asks for, as a result without its answer
    Result AskForLooks(const Transmission& transmission, uint32_t firstLook, uint32_t looks);

    /// \return the same for Predict()
    Result AskForPrediction(const Transmission& transmission);

    /// \return the kept result of that question, now the latest, or null
    const Result* Recall(const Result& question);

    /// \return the answer to a question, whether it was kept or not
    const std::vector<SinrParts>& Find(Result question);

    /// Fill in a question's parts and SINRs.
    void Answer(Result& result, BlockRunner& runner);

    /// Take these among the results.
    void Keep(std::vector<Result>& answered);

    RunnerPool& m_pool;           //!< As given
    uint64_t m_predictions{0};    //!< Counts the blocks of a persistent channel, for their noise
    std::list<Memory> m_memories; //!< The selected one first
};

} // namespace ns3::netmimo

#endif // NETMIMO_LINK_SAMPLER_H
