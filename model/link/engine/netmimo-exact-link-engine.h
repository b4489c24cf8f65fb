// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_EXACT_LINK_ENGINE_H
#define NETMIMO_EXACT_LINK_ENGINE_H

#include "netmimo-link-engine.h"

#include "ns3/netmimo-fading-model.h"
#include "ns3/netmimo-precoder.h"
#include "ns3/random-variable-stream.h"

#include <functional>
#include <optional>

namespace ns3::netmimo
{

class BlockRunner;
class ChannelStore;
class RunnerPool;
enum class Estimation;

/**
 * Draws the channel vectors of a block, trains and precodes on them, and measures every beam at
 * every user through the true channel. Chosen by its TypeId.
 *
 * Under the paper's fading and the module's precoders it takes the shortcut of SpanProblem.
 */
class ExactLinkEngine : public LinkEngine
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    ExactLinkEngine();
    ~ExactLinkEngine() override;

    LinkSampler* GetSampler(const GainTable& gains, uint32_t antennas, bool cellFree) override;

    /// \return whether its fading persists, on a gain table with or without rays
    bool Persists(bool hasRays) const;

    void NoteUnusedSettings() const override;

    /// One cluster on one block.
    struct Observation
    {
        size_t cluster;                   //!< Its index
        const MatrixView& beams;          //!< One column for each of its users
        const WideMatrixView& amplitudes; //!< Of each beam (row) at each of its users
        double length;                    //!< As in CellFreePrecoder::Details
        double knownSinr;                 //!< The same
    };

    /// Hears of those.
    using AmplitudeSink = std::function<void(const Observation&)>;

    /// Simulate a transmission's blocks in full, and hand over each one's amplitudes and powers.
    void Observe(const Transmission& transmission,
                 const GainTable& gains,
                 uint32_t antennas,
                 const AmplitudeSink& onCluster,
                 const std::function<void(const std::vector<SinrParts>&)>& onBlock);

  protected:
    void DoEvaluate(const std::vector<const Job*>& jobs,
                    const GainTable& gains,
                    uint32_t antennas) override;

    /// \return whether fading, estimator and precoders are the paper's
    bool IsPapersLink(const GainTable& gains) const;

    /// \return whether a shortcut may take the antennas' errors for ageing
    virtual bool Approximates() const
    {
        return false;
    }

    /// \return whether the blocks of a transmission are alike and independent, whenever they are
    /// sent
    bool IsMemoryless(const GainTable& gains) const;

    /// Set aside the random streams of this many blocks. \return the number of the first
    uint64_t TakeStreams(uint64_t blocks);

    /// \return the stream of a block that TakeStreams() has set aside
    GaussianSource GetStream(uint64_t block) const
    {
        return {m_key.value_or(0), block};
    }

  private:
    /// Consecutive blocks of one job.
    struct Task
    {
        const Job* job;  //!< Whose they are
        uint32_t first;  //!< Within the job
        uint32_t blocks; //!< Their number
        uint64_t stream; //!< Of the first
    };

    /// What one thread is at.
    struct Progress
    {
        const Job* loaded{nullptr};   //!< Into its runner
        bool inSpan{false};           //!< As that has answered
        std::vector<uint32_t> starts; //!< Of its task's groups of blocks, and one past
        /// The clusters that fell back, each after the parts of its job, which give their order.
        std::vector<std::pair<const SinrParts*, const ClusterTransmission*>> fallbacks;
    };

    int64_t DoAssignStreams(int64_t stream) override;
    void DoDispose() override;

    /// \return the table's fading if it has one and the Fading is the default, and else the Fading
    FadingModel& GetFading(const GainTable& gains) const;
    /// \return the sampler, whose store the workers share, set to this table
    LinkSampler& SelectSampler(const GainTable& gains, uint32_t antennas);
    /// \return the value of the Estimator attribute \throws ConfigError if it is unknown
    Estimation GetEstimation() const;

    /// \return whether fading and precoders keep no state between their calls
    bool IsThreadSafe() const;

    /// Start the threads, as far as fading and precoders allow them.
    void StartThreads();

    /// Cut the jobs into m_tasks.
    void ListTasks(const std::vector<const Job*>& jobs, const ChannelStore& store);

    /// Simulate a task's blocks.
    void RunTask(const Task& task,
                 ChannelStore& store,
                 BlockRunner& runner,
                 Progress& progress) const;

    Ptr<FadingModel> m_fading;          //!< Fading
    Ptr<Precoder> m_precoder;           //!< Precoder
    Ptr<Precoder> m_singleUserPrecoder; //!< SingleUserPrecoder
    std::string m_estimator;            //!< Estimator
    uint32_t m_threads{1};              //!< Threads
    double m_weakLinkTolerance{0};      //!< WeakLinkTolerance

    mutable std::optional<bool> m_hasPapersParts; //!< Known from first use on
    std::unique_ptr<RunnerPool> m_pool;           //!< Made at first use
    std::unique_ptr<LinkSampler> m_sampler;       //!< The same
    bool m_checkedFading{false};                  //!< Its statistics have been looked at
    Ptr<UniformRandomVariable> m_keys;            //!< The ns-3 stream
    std::optional<uint64_t> m_key;                //!< Drawn from it at first use
    uint64_t m_nextStream{0};                     //!< Counts the blocks
    std::vector<Task> m_tasks;                    //!< Of the current call
    std::vector<Progress> m_progress;             //!< By thread
};

} // namespace ns3::netmimo

#endif // NETMIMO_EXACT_LINK_ENGINE_H
