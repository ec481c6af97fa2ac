using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ReliabilityPipeline.Migrations.Sqlite.Generated
{
    /// <inheritdoc />
    public partial class Imports : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            // SQLite cannot change a primary key. EF's own rebuild leaves the transaction, so that a process killed in
            // it would leave half a migration behind.
            migrationBuilder.Sql(
                """
                CREATE TABLE records_rekeyed (
                    type TEXT NOT NULL,
                    id TEXT NOT NULL,
                    revision INTEGER NOT NULL,
                    content_hash INTEGER NOT NULL,
                    is_retraction INTEGER NOT NULL,
                    batch INTEGER NOT NULL,
                    superseded_in INTEGER NULL,
                    vehicle TEXT NULL,
                    body BLOB NOT NULL,
                    natural_key INTEGER NULL,
                    is_imported INTEGER NOT NULL DEFAULT 0,
                    is_merged INTEGER NOT NULL DEFAULT 0,
                    is_withdrawn INTEGER NOT NULL DEFAULT 0,
                    CONSTRAINT pk_records PRIMARY KEY (id, type, revision, content_hash, batch)
                );
                INSERT INTO records_rekeyed
                    (type, id, revision, content_hash, is_retraction, batch, superseded_in, vehicle, body)
                SELECT type, id, revision, content_hash, is_retraction, batch, superseded_in, vehicle, body FROM records;
                DROP TABLE records;
                ALTER TABLE records_rekeyed RENAME TO records;
                CREATE INDEX ix_records_batch ON records (batch);
                CREATE INDEX ix_records_superseded_in ON records (superseded_in) WHERE superseded_in IS NOT NULL;
                CREATE INDEX ix_records_vehicle ON records (vehicle);
                """);

            migrationBuilder.AddColumn<long>(
                name: "keyed_batch",
                table: "ledger",
                type: "INTEGER",
                nullable: false,
                defaultValue: 0L);

            migrationBuilder.CreateTable(
                name: "imports",
                columns: table => new
                {
                    id = table.Column<long>(type: "INTEGER", nullable: false),
                    run = table.Column<Guid>(type: "TEXT", nullable: false),
                    position = table.Column<int>(type: "INTEGER", nullable: false),
                    file = table.Column<string>(type: "TEXT", nullable: false),
                    imported_at = table.Column<DateTime>(type: "TEXT", nullable: false),
                    undone_at = table.Column<DateTime>(type: "TEXT", nullable: true),
                    state = table.Column<int>(type: "INTEGER", nullable: false),
                    @new = table.Column<long>(name: "new", type: "INTEGER", nullable: false),
                    changed = table.Column<long>(type: "INTEGER", nullable: false),
                    unchanged = table.Column<long>(type: "INTEGER", nullable: false),
                    rejected = table.Column<long>(type: "INTEGER", nullable: false),
                    is_of_one_kind = table.Column<bool>(type: "INTEGER", nullable: false),
                    mappings = table.Column<string>(type: "TEXT", nullable: true),
                    parts = table.Column<int>(type: "INTEGER", nullable: false),
                    last_receipt = table.Column<string>(type: "TEXT", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_imports", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "statements",
                columns: table => new
                {
                    record_id = table.Column<string>(type: "TEXT", nullable: false),
                    type = table.Column<string>(type: "TEXT", nullable: false),
                    digest = table.Column<long>(type: "INTEGER", nullable: false),
                    role = table.Column<int>(type: "INTEGER", nullable: false),
                    revision = table.Column<int>(type: "INTEGER", nullable: false),
                    alias = table.Column<string>(type: "TEXT", nullable: true),
                    fields = table.Column<byte[]>(type: "BLOB", nullable: false),
                    imports = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_statements", x => new { x.record_id, x.type, x.digest });
                });

            migrationBuilder.UpdateData(
                table: "ledger",
                keyColumn: "id",
                keyValue: 1,
                column: "keyed_batch",
                value: 0L);

            migrationBuilder.CreateIndex(
                name: "ix_records_natural_key",
                table: "records",
                column: "natural_key",
                filter: "natural_key IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_imports_run_position",
                table: "imports",
                columns: new[] { "run", "position" },
                unique: true);

            migrationBuilder.CreateIndex(
                name: "ix_statements_alias",
                table: "statements",
                column: "alias",
                filter: "alias IS NOT NULL");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "imports");

            migrationBuilder.DropTable(
                name: "statements");

            migrationBuilder.DropPrimaryKey(
                name: "pk_records",
                table: "records");

            migrationBuilder.DropIndex(
                name: "ix_records_natural_key",
                table: "records");

            migrationBuilder.DropColumn(
                name: "is_imported",
                table: "records");

            migrationBuilder.DropColumn(
                name: "is_merged",
                table: "records");

            migrationBuilder.DropColumn(
                name: "is_withdrawn",
                table: "records");

            migrationBuilder.DropColumn(
                name: "natural_key",
                table: "records");

            migrationBuilder.DropColumn(
                name: "keyed_batch",
                table: "ledger");

            migrationBuilder.AddPrimaryKey(
                name: "pk_records",
                table: "records",
                columns: new[] { "id", "type", "revision", "content_hash" });
        }
    }
}
