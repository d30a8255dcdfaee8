using System.Net.Sockets;

namespace DocSql.TestRelay;

/// <summary>Answers one client's messages in order, and stops its command if it hangs up.</summary>
internal static class ClientLoop
{
    public static async Task ServeAsync(Socket socket, Commands commands)
    {
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        using var hungUp = new CancellationTokenSource();
        try
        {
            socket.NoDelay = true;
            var next = Message.ReadAsync(stream);
            while (await next is { } message)
            {
                // Reading ahead is how a hang-up is seen while the command runs.
                next = Message.ReadAsync(stream);
                var answer = AnswerAsync(message, commands, hungUp.Token);
                if (message.WantsReply && await Task.WhenAny(answer, next) == next && await next is null)
                    await hungUp.CancelAsync();

                var reply = await answer;
                if (message.WantsReply)
                    await socket.SendAsync([message.ReplyHeader(reply.Length), reply]);
            }
        }
        catch (SocketException)
        {
            // The client left before its reply.
        }
    }

    private static async Task<byte[]> AnswerAsync(Message message, Commands commands, CancellationToken hungUp)
    {
        try
        {
            return await commands.RunAsync(message.ReadCommand(), hungUp);
        }
        catch (Exception e)
        {
            return Reply.Error(e);
        }
    }
}
